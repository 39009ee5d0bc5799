import { type VNode } from "preact";
import { useContext } from "preact/hooks";
import { groupByKey } from "../../core/lists.ts";
import { joinLines, type Message } from "../../core/localization.ts";
import { calculateFileId, type PageRequest } from "../desk.ts";
import { formatMessageForDesk } from "../message-formatter.ts";
import { PageRequestContext } from "./page-request-context.ts";
import { IfPermitted } from "./permissions.tsx";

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
  const { workspace, currentUrl } = pageRequest;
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
              {buttons.map(({ label, href, permission }) => (
                <IfPermitted key={label} permission={permission} label={label}>
                  <a
                    class="button"
                    href={href ?? addErrorDownloadForEngineer(pageRequest, joinLines(...sameTextMessages))}
                  >
                    {label}
                  </a>
                </IfPermitted>
              ))}
            </div>
          )}
        </div>
      );
    },
  );
  return <>{boxes}</>;
}

/** Adds a message to the page's downloads, as the command line would word it, and returns its address. */
function addErrorDownloadForEngineer({ desk, engineerReports }: PageRequest, message: Message): string {
  const report = {
    name: "システムのご担当者へ.txt",
    bytes: Buffer.from(`${desk.platform.formatForEngineer(message)}\n`),
  };
  engineerReports.push(report);
  return `/files/reports/${calculateFileId(report)}`;
}

/** Shows each message in a box, styled as an error ("fault") or as a warning ("caution"). */
export function AlertBoxes({ kind, messages }: { kind: "fault" | "caution"; messages: readonly Message[] }): VNode {
  return <MessagesWithRemedyButtons messages={messages} boxClass={`box ${kind}`} />;
}
