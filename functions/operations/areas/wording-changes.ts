import pMap from "p-map";
import { AreaPricer } from "../../adjust/area-pricer.ts";
import { listMonthsToPrice } from "../../adjust/assess-months.ts";
import {
  type AreaAndMonth,
  describeAreaMonths,
  toRemedyMonthAndAreaArguments,
  truncateDetailMessages,
} from "../../adjust/grouped-messages.ts";
import { findRewordedMonths } from "../../adjust/status/differing-months.ts";
import { addMonths, formatJapaneseMonth } from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import { describeRemedy, joinSentences, type LocalizedText, type Message } from "../../core/localization.ts";
import { quoteUserText } from "../../input/fault.ts";
import { getAreaIndexOrEmpty, getNewestRecordedMonth } from "../../ledger/area-index.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { MAX_CONCURRENT_AREAS } from "../../runtime/job-host.ts";
import { type Area } from "../../tariff/area.ts";
import { type ProposedAreaChange, type TariffEditContext } from "./proposed-change.ts";

// Tells which notices a change of words reaches. A published notice keeps its words until it is corrected, and that
// correction is offered but never becomes a task.

export interface WordingChanges {
  /** The published notices that a correction would reword, with no change of price. */
  reworded: AreaAndMonth[];
  warnings: Message[];
}

export async function findWordingChanges(
  ledger: Ledger,
  changes: readonly ProposedAreaChange[],
  context: TariffEditContext,
): Promise<WordingChanges> {
  const { inputs, indexes } = context;
  const oldNames = new Map(inputs.tariffs.areas.map(({ id, name }) => [id, name]));
  const isRenamed = ({ id, name }: Area): boolean => (oldNames.get(id) ?? name) !== name;
  const findMonthsOfArea = async ({ tariff, versions }: ProposedAreaChange): Promise<AreaAndMonth[]> => {
    if (!tariff) return [];
    const index = getAreaIndexOrEmpty(indexes, tariff.id);
    const reachesPublished = versions.some(({ from }) => from <= (getNewestRecordedMonth(index) ?? ""));
    return reachesPublished || isRenamed(tariff)
      ? findRewordedMonths(ledger, new AreaPricer(inputs, tariff, index))
      : [];
  };
  const reworded = (await pMap(changes, findMonthsOfArea, { concurrency: MAX_CONCURRENT_AREAS })).flat();
  const renames = changes.flatMap(({ tariff }) =>
    tariff && isRenamed(tariff) ? describeAreaRenameEffect(tariff, context) : [],
  );
  return {
    reworded,
    warnings: keepTruthy(
      ...truncateDetailMessages(renames),
      reworded.length > 0 && describeNoticesKeepingOldWording(reworded),
    ),
  };
}

/** A name belongs to the area and not to a version, so it ignores the month that the person named. */
function describeAreaRenameEffect(area: Area, { indexes, inputs }: TariffEditContext): LocalizedText {
  const index = getAreaIndexOrEmpty(indexes, area.id);
  const newest = getNewestRecordedMonth(index);
  const first = listMonthsToPrice(area, index, inputs.today).at(-1) ?? (newest && addMonths(newest, 1));
  const name = quoteUserText(area.name);
  return {
    en: `The name ${name.en} is not dated. Every notice that is published or corrected from now on shows it${first ? `, beginning with ${first}` : ""}, and so do the area's own pages once the newest notice does.`,
    ja: `区域名${name.ja}は、選んだ月にかかわらず、これから掲載・訂正するすべてのお知らせ${first ? `（${formatJapaneseMonth(first)}検針分から）` : ""}に載ります。区域のページは、最新のお知らせに合わせて変わります。`,
  };
}

function describeNoticesKeepingOldWording(reworded: readonly AreaAndMonth[]): Message {
  const areaMonths = describeAreaMonths(reworded);
  const problem = {
    en: `These published notices keep their old words until they are corrected: ${areaMonths.en}.`,
    ja: `次の掲載済みのお知らせは、訂正するまで、前の記載のままです（金額は変わりません）：${areaMonths.ja}。`,
  };
  return joinSentences(
    problem,
    describeRemedy({ kind: "correct-wording", ...toRemedyMonthAndAreaArguments(reworded) }),
  );
}
