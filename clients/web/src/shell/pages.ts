import { AuditPage } from "../pages/audit/audit_page";
import { CalendarPage } from "../pages/calendar/calendar_page";
import { ClusterPage } from "../pages/cluster/cluster_page";
import { FabPage } from "../pages/fab/fab_page";
import { MaintenancePage } from "../pages/maintenance/maintenance_page";
import { ReliabilityPage } from "../pages/reliability/reliability_page";
import { StudiesPage } from "../pages/studies/studies_page";
import { ToolPage } from "../pages/tool/tool_page";

const ENTITY_AND_PERIOD = ["entity", "last", "from", "to"];

/** `carried` lists the parameters that a page takes over from the one before. */
export const PAGES = [
  { id: "fab", name: "Fab", View: FabPage, carried: [] },
  { id: "tool", name: "Tool", View: ToolPage, carried: ENTITY_AND_PERIOD },
  { id: "reliability", name: "Reliability", View: ReliabilityPage, carried: ENTITY_AND_PERIOD },
  { id: "maintenance", name: "Maintenance", View: MaintenancePage, carried: ["entity"] },
  { id: "calendar", name: "Calendar", View: CalendarPage, carried: [] },
  { id: "studies", name: "Studies", View: StudiesPage, carried: [] },
  { id: "audit", name: "Audit", View: AuditPage, carried: [] },
  { id: "cluster", name: "Cluster", View: ClusterPage, carried: [] },
];
