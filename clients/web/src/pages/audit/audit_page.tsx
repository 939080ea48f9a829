import { useTicks } from "../../ui/use_ticks";
import { CorrectionsPanel } from "./corrections_panel";
import { ImportsPanel } from "./imports_panel";

export function AuditPage() {
  const version = useTicks(30_000);
  return (
    <>
      <div class="toolbar">
        <h1>Audit</h1>
      </div>
      <ImportsPanel version={version} />
      <CorrectionsPanel entities={[]} version={version} />
      <p class="muted">
        <code>fabtrack retract --import ID</code> withdraws an import, and{" "}
        <code>fabtrack revoke ID</code> takes a correction back. With <code>--dry-run</code>, each
        first shows what it would change. Amendments are on each tool's page.
      </p>
    </>
  );
}
