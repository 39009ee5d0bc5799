import pMap from "p-map";
import { type Message, prefixWithLabel, removeDuplicateMessages } from "../core/localization.ts";
import { describeError } from "../core/refusal.ts";
import { type MonthRecordKey } from "../ledger/record.ts";
import { type UnsentEventQueue } from "../ledger/unsent-events.ts";
import { type JobRuntimeEnvironment, MAX_CONCURRENT_AREAS } from "../runtime/job-host.ts";
import { type RevisionEventTopic } from "../runtime/revision-events.ts";
import { getRevisionFolderPath } from "./area-files.ts";
import { type WebsiteFileStorage } from "./site-storage.ts";

const EVENTS_NOT_SENT_HEADING = {
  en: "The events for other systems could not be sent, and the next run tries again",
  ja: "ほかのシステムへの通知を送れなかったため、次回の自動実行で送り直します",
};

/**
 * Sends the event of each queued revision whose file is on the site. A revision leaves the queue only after its event
 * has gone out, so a run that dies in between repeats the event and never loses it.
 */
export async function sendQueuedRevisionEvents(
  queue: UnsentEventQueue,
  topic: RevisionEventTopic,
  { site, host }: { site: WebsiteFileStorage; host: JobRuntimeEnvironment },
): Promise<{ failures: Message[]; unfinished: boolean }> {
  let unfinished = false;
  const sendAreaEvents = async (area: string, revisions: readonly MonthRecordKey[]): Promise<Message[]> => {
    unfinished ||= host.isOutOfTime();
    if (unfinished) return [];
    const getPath = (key: MonthRecordKey): string => `${getRevisionFolderPath(area, key)}/notice.json`;
    const snapshot = await site.takeSnapshot(area);
    const published = revisions.filter((key) => snapshot.hasFile(getPath(key)));
    for (const key of published) await topic.send({ area, ...key, url: `${topic.siteUrl}${getPath(key)}` });
    await queue.removeRevisions(area, published);
    return [];
  };
  const describeFailure = (error: unknown): Message[] => [
    prefixWithLabel(EVENTS_NOT_SENT_HEADING, describeError(error)),
  ];
  const failures = await pMap(
    await queue.readRevisionsByArea(),
    ([area, revisions]) => sendAreaEvents(area, revisions).catch(describeFailure),
    { concurrency: MAX_CONCURRENT_AREAS },
  );
  return { failures: removeDuplicateMessages(failures.flat()), unfinished };
}
