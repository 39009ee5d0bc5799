import { publishedMessage } from "../publish/message.ts";
import type { PublishReport } from "../publish/publish.ts";
import { publish } from "../publish/publish.ts";
import { tell } from "../runtime/notifier.ts";
import type { Session } from "./session.ts";
import type { Stores } from "./stores.ts";

/** Publishes, and on a stack sends the message that the function would have sent for the same work. */
export async function publishSite(
  session: Session,
  stores: Stores,
  verify = !session.options.stack,
): Promise<PublishReport> {
  const { ledger, site, notifier, siteAddress } = stores;
  const report = await publish({ ledger, site, press: await session.press(), host: session, verify });
  const unsent = await tell(notifier, publishedMessage(report.announced, siteAddress));
  return { ...report, failures: [...report.failures, ...unsent] };
}
