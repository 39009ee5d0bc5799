import { announcer } from "../../publish/message.ts";
import { type PublishReport, publish } from "../../publish/publish.ts";
import { type Stores, type Workspace } from "../workspace.ts";
import { loadPress } from "./press.ts";

/**
 * Publishes, and on a stack sends the message that the function would have sent for the same work. Files in a folder
 * are easily deleted, and cheap to look for, so there every area is verified.
 */
export async function publishSite(
  { storage, host }: Workspace,
  stores: Stores,
  verify = storage.verifies,
): Promise<PublishReport> {
  const { ledger, site, notifier, siteAddress } = stores;
  const report = await publish({
    ledger,
    site,
    press: await loadPress(),
    host,
    verify,
    announce: announcer(notifier, siteAddress),
  });
  return { ...report, failures: [...report.failures, ...report.unsent] };
}
