import type { HeldMonth } from "../adjust/assess.ts";
import { heldMessage } from "../adjust/messages.ts";
import { publishedMessage } from "../publish/message.ts";
import { type PublishReport, publish } from "../publish/publish.ts";
import { tell } from "../runtime/notifier.ts";
import type { Session } from "./session.ts";
import type { Stores } from "./stores.ts";

interface Options {
  verify?: boolean;
  newlyHeld?: HeldMonth[];
}

/** Publishes, and on a stack sends the messages that the functions would have sent for the same work. */
export async function publishSite(session: Session, stores: Stores, options: Options = {}): Promise<PublishReport> {
  const { ledger, site, notifier, siteAddress } = stores;
  // Files in a folder are easily deleted, and cheap to look for.
  const verify = options.verify ?? session.options.stack === undefined;
  const unsent = await tell(notifier, heldMessage(options.newlyHeld ?? [], session.place));
  const report = await publish({ ledger, site, press: await session.press(), host: session, verify });
  unsent.push(...(await tell(notifier, publishedMessage(report.announced, siteAddress))));
  return { ...report, failures: [...report.failures, ...unsent] };
}
