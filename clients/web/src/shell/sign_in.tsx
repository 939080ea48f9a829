import { useEffect, useRef } from "preact/hooks";
import { changeToken } from "../api/session";
import { Problem } from "../ui/notices";

export function SignIn({ problem }: { problem: string }) {
  const field = useRef<HTMLInputElement>(null);
  useEffect(() => field.current?.focus(), []);
  return (
    <form
      class="panel sign-in"
      onSubmit={(event) => {
        event.preventDefault();
        changeToken(field.current?.value.trim() ?? "");
      }}
    >
      <h1>Sign in</h1>
      <p class="muted">
        This daemon needs a token, which its administrator makes with <code>fabtrackd token</code>.
        It is kept until you close this tab.
      </p>
      <label>
        Token
        {/* A header can hold nothing but printable ASCII. */}
        <input ref={field} type="password" required pattern="\s*[!-~]+\s*" autocomplete="off" />
      </label>
      <Problem error={problem} />
      <button type="submit" class="primary">
        Sign in
      </button>
    </form>
  );
}
