import { compareByAreaName } from "../../core/area-order.ts";
import { keepTruthy, listDistinct } from "../../core/lists.ts";
import { formatMeterMonth } from "../../notice/japanese-format.ts";
import { describeLatePublishingStart } from "../../operations/areas/import-areas.ts";
import { type ChangeRequestOfKind } from "../../operations/changes/change-request.ts";
import { type ChangePlanOfKind } from "../../operations/changes/plan-and-apply.ts";
import { isStarterSampleArea } from "../../operations/project/init.ts";
import { AreaTariffChangesPanel } from "../components/area-changes.tsx";
import {
  AlternativeChangePlanLink,
  CancelChangePlanLink,
  ChangeForm,
  ChangePlanWarningsAndPrices,
  formatChangePlanPendingNote,
} from "../components/change-form.tsx";
import { TitledPanel } from "../components/layout.tsx";
import { type DeskPage } from "../desk.ts";

const MAX_NEW_AREAS_EXPANDED = 3;
const ONLY_START_MONTH_DIFFERS_MESSAGE =
  "同じ料金が、別の月からの改定として登録されています。月を変えるには、上の「適用を始める月を変更する」を押してください。";
const NO_SHEET_CHANGES_MESSAGE =
  "反映するものはありません。書き換えた後に保存したか、確かめてください。空欄にしただけの項目は、今のまま残ります。なくすときは「なし」と入力します。";

/**
 * Renders what importing an area sheet would change. Warnings come first, then the changes, and the confirming button
 * comes last.
 */
export function renderAreaSheetImportPreview(
  request: ChangeRequestOfKind<"import-areas">,
  plan: ChangePlanOfKind<"import-areas">,
  mayExemptAreas: boolean,
): DeskPage {
  const { fileName, areas, absent, unselected } = plan.details;
  const added = areas.filter(({ status }) => status === "added").sort(compareByAreaName);
  const changed = areas.filter(({ status }) => status === "changed").sort(compareByAreaName);
  const areasNotInSheet = absent
    .filter((area) => !isStarterSampleArea({ ...area, sample: true }))
    .sort(compareByAreaName);
  const unchangedCount = areas.length - added.length - changed.length;
  const laterVersionsShareMistake = areas.some(({ inherited }) => inherited.length > 0);
  const movableMonths = listDistinct(keepTruthy(...areas.map(({ movable }) => movable))).sort();
  const latePublishingStart = describeLatePublishingStart(plan.details);
  const content = (
    <>
      <h2>{`追加${added.length}区域・変更${changed.length}区域・変更なし${unchangedCount}区域`}</h2>
      <p>{`${fileName ? `「${fileName}」の内容は、下のとおりです。` : ""}${plan.changesNothing ? "" : formatSheetImportPurpose(request)}${formatChangePlanPendingNote(plan, "まだ反映していません。")}`}</p>
      {latePublishingStart && <p class="box">{latePublishingStart.ja}</p>}
      <ChangePlanWarningsAndPrices plan={{ ...plan, priceChanges: [] }} />
      {laterVersionsShareMistake && (
        <AlternativeChangePlanLink
          request={{ ...request, mendLater: !request.mendLater }}
          label={request.mendLater ? "後の料金は直さない" : "後の料金も一緒に直す"}
        />
      )}
      {movableMonths.map((movedFrom) => (
        <AlternativeChangePlanLink
          key={movedFrom}
          request={{ ...request, move: true, movedFrom }}
          label={`適用を始める月を変更する${movableMonths.length > 1 ? `（${formatMeterMonth(movedFrom)}からの料金）` : ""}`}
        />
      ))}
      {unselected.length > 0 && (
        <p class="box caution">{`次の区域は、表に行がありますが、そのままにします：${unselected.map(({ name }) => name).join("、")}`}</p>
      )}
      {areasNotInSheet.length > 0 && (
        <p class="box caution">{`表にない区域は、そのままにします：${areasNotInSheet.map(({ name }) => name).join("、")}`}</p>
      )}
      {[...changed, ...added].map((change) => (
        <AreaTariffChangesPanel
          key={change.area}
          // When a version is moved, the household's change is hidden, because a postponed price rise would be headed
          // as a price cut.
          change={request.move ? { ...change, household: null } : change}
          isOpen={change.status === "changed" || added.length <= MAX_NEW_AREAS_EXPANDED}
        />
      ))}
      <ChangePlanWarningsAndPrices plan={{ ...plan, doubts: [], warnings: [], columns: [] }} />
      <TitledPanel title="反映する" kind="next">
        {added.length + changed.length > 0 ? (
          <ChangeForm request={request} plan={plan} primary button="この内容で反映する" />
        ) : (
          <p>{movableMonths.length > 0 ? ONLY_START_MONTH_DIFFERS_MESSAGE : NO_SHEET_CHANGES_MESSAGE}</p>
        )}
        {plan.permission === "edit-settings" && !mayExemptAreas && (
          <p>承認なしでよい場合は、この画面のアドレスを、承認する方に伝えてください。</p>
        )}
        <CancelChangePlanLink otherwise="/tariffs" />
      </TitledPanel>
    </>
  );
  return { title: "料金表の変更の確認", content };
}

/** Says what the import is meant to do, in the words of the choice that led here. */
function formatSheetImportPurpose({ from, mend, move, backdate }: ChangeRequestOfKind<"import-areas">): string {
  const month = formatMeterMonth(from);
  if (mend) return `${month}に適用される料金の誤りを、その料金が始まった月にさかのぼって直します。`;
  if (move) return `改定の適用を始める月を、${month}に変更します。`;
  return `${month}から適用します。${backdate ? "それより前の月の料金は、変わりません。" : ""}`;
}
