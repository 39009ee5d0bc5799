import { createContext, type VNode } from "preact";
import { useContext } from "preact/hooks";
import { groupByKey } from "../../core/lists.ts";
import { joinLines, type Message } from "../../core/localization.ts";
import { formatMessageForDesk } from "../message-formatter.ts";
import { type PageRequest } from "../session.ts";
/** Gives any component the request whose page is being rendered. */
export const PageRequestContext = createContext<PageRequest | undefined>(undefined);

interface MessageListProps {
  /** The messages to show. Several that have the same Japanese text are shown once. */
  messages: readonly Message[];
  /** The CSS class of each message's box. */
  boxClass?: string;
  id?: string;
  role?: "alert" | "status";
}

/** Shows each message with a button for each of its remedies, except a button that would link to the current page. */
export function MessagesWithRemedyButtons({ messages, boxClass, id, role }: MessageListProps): VNode | null {
  const pageRequest = useContext(PageRequestContext);
  if (!pageRequest) return null;
  const { desk, workspace, currentUrl } = pageRequest;
  const boxes = [...groupByKey(messages, (message) => formatMessageForDesk(message, workspace).text)].map(
    ([text, sameTextMessages]) => {
      const buttons = formatMessageForDesk(sameTextMessages[0], workspace).buttons.filter(
        ({ href }) => `${href}?` !== currentUrl,
      );
      return (
        <div key={text} id={id} class={boxClass} role={role}>
          <p class="said">{text}</p>
          {buttons.length > 0 && (
            <div class="row">
              {buttons.map(({ label, href }) => (
                <a
                  key={label}
                  class="button"
                  href={href ?? `/files/reports/${desk.storeEngineerReport(joinLines(...sameTextMessages))}`}
                >
                  {label}
                </a>
              ))}
            </div>
          )}
        </div>
      );
    },
  );
  return <>{boxes}</>;
}

/** Shows each message in a box, styled as an error ("fault") or as a warning ("caution"). */
export function AlertBoxes({ kind, messages }: { kind: "fault" | "caution"; messages: readonly Message[] }): VNode {
  return <MessagesWithRemedyButtons messages={messages} boxClass={`box ${kind}`} />;
}
