import { buildChangePlan, buildChangePlanDoubt, type ChangePlanDoubt } from "../../adjust/change-plan.ts";
import { addMonths, formatJapaneseMonth, type Month } from "../../core/calendar.ts";
import { formatAsPercent, toDecimal } from "../../core/decimal.ts";
import { keepTruthy } from "../../core/lists.ts";
import { joinSentences, type LocalizedText, type Message, summariseNames } from "../../core/localization.ts";
import { describeFault } from "../../input/fault.ts";
import { type TableReadingWarning } from "../../input/tables/report/remarks.ts";
import { diffNestedValues } from "../../pricing/changes/deep-diff.ts";
import { getAdjustmentFormula, type Terms } from "../../pricing/terms.ts";
import { type Area, versionIn } from "../../tariff/area.ts";
import { listDatedAmounts } from "../../tariff/dated-amounts.ts";
import { getFirstMonthAtNewRate, proposeTaxRateChange, type TaxRateChange } from "../../tariff/editing/tax-change.ts";
import { type TariffTimeline } from "../../tariff/editing/timeline.ts";
import { loadDeclaredSeries } from "../../tariff/folder/declared-series.ts";
import { findTaxRateForMonth, type National } from "../../tariff/national.ts";
import { loadTariffs, type Tariffs } from "../../tariff/tariffs.ts";
import { type ChangeRequestOfKind } from "../changes/change-request.ts";
import { type PreparedChange } from "../changes/prepared-change.ts";
import { findPriceChanges } from "../changes/price-changes.ts";
import { splitImportRemarksForChangePlan } from "../changes/table-remarks.ts";
import { prepareTariffEdit } from "../project/edit-tariffs.ts";
import { type OpenedLedgerSiteAndTariffs, type Workspace } from "../workspace.ts";
import { applySheetToTariffTimeline } from "./edit-with-sheet.ts";
import { matchSheetAreasToTariffs, proposeChangeOfEachSheetArea } from "./match-areas.ts";
import { AreaSkippedRefusal, getPublishedMonths } from "./month-limits.ts";
import {
  type AreaChange,
  buildEmptyAreaChange,
  listChangedAreaFiles,
  loadTariffEditContext,
  type ProposedAreaChange,
  proposeAreaFileChange,
  type TariffEditContext,
  toAreaChangeSummary,
} from "./proposed-change.ts";
import { addTaxInclusionToSheetReadReport, type ParsedAreaSheet } from "./requested-areas.ts";

export interface TaxChangeDetails extends TaxRateChange {
  /** The first meter month that is billed at the new rate. */
  firstMonth: Month;
  areas: AreaChange[];
  /** The remarks about the sheet, if the request brings one. */
  remarks: TableReadingWarning[];
}

/** A rise by more than this is probably a typo. The largest so far was 3 points, in 2014. */
const MAX_PLAUSIBLE_RATE_RISE = "0.05";

/**
 * Prepares a change of the consumption tax: one row in national.yaml, and a version at the new rate in every area. The
 * figures of a sheet, if there is one, replace the converted ones.
 */
export async function prepareTaxChange(
  workspace: Workspace,
  storage: OpenedLedgerSiteAndTariffs,
  sheet: ParsedAreaSheet | undefined,
  { from, rate }: ChangeRequestOfKind<"change-tax">,
): Promise<PreparedChange<TaxChangeDetails>> {
  const change = { from, rate };
  const firstMonth = getFirstMonthAtNewRate(change);
  const tariffs = await loadTariffs(storage.editableTariffs.source, { mayBeEmpty: true });
  const oldContext = await loadTariffEditContext(workspace, storage, tariffs);
  const { nationalFile, tariffs: proposed } = proposeTaxRateChange(
    oldContext.folders,
    oldContext.inputs.tariffs,
    change,
  );
  const context = { ...oldContext, inputs: { ...oldContext.inputs, tariffs: proposed } };

  const typed = applySheetToTaxConvertedTariffs(sheet, firstMonth, context);
  const proposedVersions = new Map(proposed.areas.map(({ id, versions }) => [id, versions]));
  const changes = tariffs.areas.map((area) => {
    const versions = typed.versionsByArea.get(area.id) ?? proposedVersions.get(area.id) ?? area.versions;
    const isUnchanged = diffNestedValues(area.versions, versions).length === 0;
    return isUnchanged
      ? buildEmptyAreaChange(area)
      : proposeAreaFileChange(area.id, area, { name: area.name, versions }, context);
  });
  const nationalFiles = nationalFile.text === undefined ? [] : [[nationalFile.path, nationalFile.text] as const];
  const edit = prepareTariffEdit(storage, new Map([...nationalFiles, ...listChangedAreaFiles(changes)]));
  const areas = changes.map(toAreaChangeSummary);
  const { remarks, columns } = addTaxInclusionToSheetReadReport(sheet, context, firstMonth);
  const sortedRemarks = splitImportRemarksForChangePlan({ remarks, columns });
  return {
    plan: buildChangePlan("change-tax", {
      subject: describeTaxRateChange(change),
      details: { ...change, firstMonth, areas, remarks },
      writes: edit.writes.length > 0 ? [edit.writes, areas] : [],
      priceChanges: await findPriceChanges(
        storage.ledger,
        tariffs.areas.map((area, index) => ({
          before: { inputs: oldContext.inputs, area },
          after: { inputs: context.inputs, area: changes[index]?.tariff ?? area },
        })),
      ),
      columns,
      doubts: keepTruthy(
        edit.writes.length > 0 && findImplausibleTaxRateDoubt(tariffs.national, change),
        ...listTaxConversionDoubts(changes, typed.versionsByArea),
        ...sortedRemarks.doubts,
      ),
      warnings: keepTruthy(
        edit.writes.length === 0 && describeTaxRateAlreadyInForce(tariffs.national, change),
        ...changes.flatMap(({ file, warnings }) => warnings.map((message) => describeFault({ file, message }))),
        ...typed.warnings,
        ...sortedRemarks.warnings,
        describeBrokenAreasLeftOut(tariffs),
      ),
    }),
    write: (signature) => edit.save(signature),
  };
}

/** Lays a sheet over the converted versions, as a mend of them. `context` has the converted tariffs. */
function applySheetToTaxConvertedTariffs(
  sheet: ParsedAreaSheet | undefined,
  from: Month,
  context: TariffEditContext,
): { versionsByArea: ReadonlyMap<string, TariffTimeline>; warnings: Message[] } {
  const matches = matchSheetAreasToTariffs(sheet?.areas ?? [], context.inputs.tariffs, context.indexes);
  const mend = { ...context, from, mend: true, mendLater: true, series: loadDeclaredSeries(context.folders) };
  const { changes, warnings } = proposeChangeOfEachSheetArea(matches, ({ sheetArea, id, area }) => {
    if (!area || !versionIn(area, from)) throw new AreaSkippedRefusal(describeNoTariffAtNewTaxRate(from));
    const edit = applySheetToTariffTimeline(sheetArea, area.versions, {
      ...mend,
      published: getPublishedMonths(context, id),
    });
    // A row that only repeats the converted figures has nothing to warn of.
    return { id, ...edit, warnings: edit.versions === area.versions ? [] : edit.warnings };
  });
  return {
    versionsByArea: new Map(changes.map(({ id, versions }) => [id, versions])),
    warnings: warnings.map(describeFault),
  };
}

/** Doubts a rate that falls or leaps, and a month that comes before a known change. Either is usually a typo. */
function findImplausibleTaxRateDoubt(national: National, { from, rate }: TaxRateChange): ChangePlanDoubt | undefined {
  const oldRate = findTaxRateForMonth(national, addMonths(from, -1)) ?? "0";
  const rise = toDecimal(rate).minus(oldRate);
  const isUnusual = rise.lt(0) || rise.gt(MAX_PLAUSIBLE_RATE_RISE);
  const laterChange = national.taxRates.find((row) => row.from > from);
  if (!isUnusual && !laterChange) return undefined;
  const message = joinSentences(
    isUnusual && {
      en: `The rate would go from ${formatAsPercent(oldRate)} to ${formatAsPercent(rate)}, which is unlike any change so far.`,
      ja: `消費税率が${formatAsPercent(oldRate)}から${formatAsPercent(rate)}になります。これまでにない変更ですので、入力の誤りでないか確かめてください。`,
    },
    laterChange && {
      en: `A later change stays: ${describeTaxRateChange(laterChange).en}. Check the year and the month. If that later change is the mistake, take it back first.`,
      ja: `この月より後に、${describeTaxRateChange(laterChange).ja}が登録されており、そのまま残ります。年と月を確かめてください。後の登録が誤りであれば、先にそちらを取り消します。`,
    },
  );
  return buildChangePlanDoubt("unlikely-tax-rate", message, {
    en: "The rate and the month are right.",
    ja: "税率と月が正しいことを確かめました",
  });
}

/** Asks the clerk to check what gencho has converted by itself, and what it has left although it includes tax. */
function listTaxConversionDoubts(
  changes: readonly ProposedAreaChange[],
  typedAreas: ReadonlyMap<string, unknown>,
): ChangePlanDoubt[] {
  const nameAreasWhere = (matches: (terms: Terms, area: Area) => boolean): LocalizedText | undefined => {
    const areas = changes.filter(({ tariff, versions }) =>
      tariff?.versions.some((terms) => versions.some(({ from }) => from === terms.from) && matches(terms, tariff)),
    );
    return areas.length > 0 ? summariseNames(areas.map(({ name }) => name)) : undefined;
  };
  const includesTax = ({ tax }: Terms): boolean => tax.prices === "included";
  const converted = nameAreasWhere(
    (terms, { id }) => includesTax(terms) && terms.plans.length > 0 && !typedAreas.has(id),
  );
  const withFixedSums = nameAreasWhere((terms) => listDatedAmounts(terms).length > 0);
  const withFormula = nameAreasWhere(
    (terms) => includesTax(terms) && getAdjustmentFormula(terms)?.amount !== undefined,
  );
  const message = joinSentences(
    converted && {
      en: `The prices of ${converted.en} include tax, so each is multiplied by (1 + new rate) ÷ (1 + old rate), and rounded. Compare the results with the new supply terms.`,
      ja: `${converted.ja}の料金は税込のため、「今の金額 ×（1＋新しい税率）÷（1＋今の税率）」を四捨五入した案にしています。改定後の約款の金額と見比べてください。`,
    },
    withFixedSums && {
      en: `The monthly deductions and reliefs of ${withFixedSums.en} keep their figures.`,
      ja: `${withFixedSums.ja}の月ごとの値引きは、金額を変えていません。`,
    },
    withFormula && {
      en: `The formula of ${withFormula.en} gives the adjustment with tax, and is not converted. Check that it does not contain the old rate.`,
      ja: `${withFormula.ja}の調整額の算定式は、税込の額を求める式ですが、書き換えていません。式に前の税率が入っていないか、確かめてください。`,
    },
  );
  const confirmation = {
    en: "The amounts agree with the supply terms.",
    ja: "金額が約款と合っていることを確かめました",
  };
  return converted || withFixedSums || withFormula
    ? [buildChangePlanDoubt("converted-prices", message, confirmation)]
    : [];
}

function describeTaxRateChange({ from, rate }: TaxRateChange): LocalizedText {
  return {
    en: `Consumption tax of ${formatAsPercent(rate)} from ${from}`,
    ja: `${formatJapaneseMonth(from)}からの消費税率（${formatAsPercent(rate)}）`,
  };
}

/** Explains a request that changes nothing, which is what a clerk first tries when a change of tax is postponed. */
function describeTaxRateAlreadyInForce({ taxRates }: National, { from }: TaxRateChange): LocalizedText | undefined {
  const [current, previous] = taxRates.filter((row) => row.from <= from).reverse();
  if (!current) return undefined;
  const entered = describeTaxRateChange(current);
  return joinSentences(
    { en: `${entered.en} is entered already.`, ja: `${entered.ja}は、すでに登録されています。` },
    previous &&
      current.from !== from && {
        en: `If that month is wrong, first take it back by entering ${formatAsPercent(previous.rate)} from ${current.from}.`,
        ja: `その月が誤りであれば、先に、${formatJapaneseMonth(current.from)}からの税率を${formatAsPercent(previous.rate)}と登録して、取り消してください。`,
      },
  );
}

function describeNoTariffAtNewTaxRate(month: Month): LocalizedText {
  return {
    en: `no such area has a tariff in ${month}, so its row was left out.`,
    ja: `${formatJapaneseMonth(month)}検針分の料金が登録されていない区域のため、この行は取り込みません。`,
  };
}

function describeBrokenAreasLeftOut({ broken }: Tariffs): LocalizedText | undefined {
  if (broken.size === 0) return undefined;
  const names = summariseNames([...broken.keys()]);
  return {
    en: `The tariff of ${names.en} has a fault, and is left out. Enter the same change again once it is fixed.`,
    ja: `${names.ja}は、料金表に誤りがあるため、対象から外しています。直した後に、同じ内容でもう一度登録してください。`,
  };
}
