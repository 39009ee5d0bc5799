import { createContext, type VNode } from "preact";
import { useContext } from "preact/hooks";
import { type Message, onLines } from "../../core/language.ts";
import { groupBy } from "../../core/lists.ts";
import { type Visit } from "../desk.ts";
import { atTheDesk } from "../voice.ts";
export const VisitContext = createContext<Visit | undefined>(undefined);

interface SaidProps {
  /** Those that read the same to the clerk are shown once. */
  messages: readonly Message[];
  /** The class of each one's box. */
  kind?: string;
  id?: string;
  role?: "alert" | "status";
}

/** Each message, with a button for each of its remedies that leads elsewhere. */
export function Said({ messages, kind, id, role }: SaidProps): VNode | null {
  const visit = useContext(VisitContext);
  if (!visit) return null;
  const { desk, workspace, here } = visit;
  const boxes = [...groupBy(messages, (message) => atTheDesk(message, workspace).text)].map(([text, alike]) => {
    const buttons = atTheDesk(alike[0], workspace).buttons.filter(({ href }) => `${href}?` !== here);
    return (
      <div key={text} id={id} class={kind} role={role}>
        <p class="said">{text}</p>
        {buttons.length > 0 && (
          <div class="row">
            {buttons.map(({ label, href }) => (
              <a key={label} class="button" href={href ?? `/files/reports/${desk.keepReport(onLines(...alike))}`}>
                {label}
              </a>
            ))}
          </div>
        )}
      </div>
    );
  });
  return <>{boxes}</>;
}

export function Boxes({ kind, items }: { kind: "fault" | "caution"; items: readonly Message[] }): VNode {
  return <Said messages={items} kind={`box ${kind}`} />;
}
