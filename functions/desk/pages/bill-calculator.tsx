import { type VNode } from "preact";
import { compareByAreaName } from "../../core/area-order.ts";
import { addMonths, type Day, getMonthOfDay } from "../../core/calendar.ts";
import { type Amount } from "../../core/decimal.ts";
import { listDistinct, listDistinctByKey } from "../../core/lists.ts";
import { parseTypedNumber, parseTypedQuantity } from "../../input/typed-number.ts";
import { createYamlWholeNumberSchema } from "../../input/yaml/fields.ts";
import {
  type BillExplanation,
  type CustomerBillEnquiry,
  explainCustomerBill,
} from "../../operations/calculations/explain-bill.ts";
import { isStarterSampleArea } from "../../operations/project/init.ts";
import { loadEditableTariffSource } from "../../operations/storage/storage.ts";
import { CONTRACT_VOLUME_KEYS, type ContractVolumes, listPlanPriceTables } from "../../pricing/terms.ts";
import { loadTariffs } from "../../tariff/tariffs.ts";
import { type AreaWithClosureLabel, addClosureLabelsToAreas } from "../area-labels.ts";
import { BillExplanationTables } from "../components/bill-explanation.tsx";
import {
  buildCalculatorPage,
  type FormQueryOutcome,
  QueryErrorsAndWarnings,
  runReadOnlyFormQuery,
} from "../components/calculator-pages.tsx";
import { CheckboxField, InputField, MonthSelectField, ReadOnlyQueryForm, SelectField } from "../components/forms.tsx";
import { TitledPanel } from "../components/layout.tsx";
import { type DeskPage, type PageRequest } from "../desk.ts";
import { type FormSubmission, type SubmittedFormState } from "../form-submission.ts";

const BILL_CALCULATOR_PATH = "/trial/bill";
const MAX_PRORATION_DAYS = 366;

/**
 * The choices of a month to compare the bill with. Each value is a number of months back, and "" means no comparison.
 */
const COMPARISON_MONTH_CHOICES = [
  ["1", "前月"],
  ["2", "2か月前"],
  ["3", "3か月前"],
  ["6", "6か月前"],
  ["12", "前年の同じ月"],
  ["0", "同じ月（使用量や日数を変える）"],
  ["", "比べない"],
] as const;

const CONTRACT_VOLUME_LABELS_JA: Record<keyof ContractVolumes, string> = {
  maxHourly: "契約最大使用量",
  daytime: "契約昼間使用量",
  nighttime: "契約夜間使用量",
};

/**
 * Tells the clerk not to prorate a contract plan that the customer cancelled or paused, because its basic charge is due
 * in full.
 */
const FULL_BASIC_CHARGE_HINT =
  "契約使用量のある契約種別を、お客さまのご都合で解約・休止した月も、基本料金は全額のため、空欄にします。";

/** Renders the page that calculates one customer's bill, and can compare it with the bill of another month. */
export async function renderBillCalculatorPage(pageRequest: PageRequest): Promise<DeskPage> {
  const { workspace, parameters } = pageRequest;
  const tariffs = await loadTariffs(await loadEditableTariffSource(workspace), { mayBeEmpty: true });
  const areas = (await addClosureLabelsToAreas(workspace, tariffs.areas))
    .filter((each) => !isStarterSampleArea(each) && each.versions.some(({ plans }) => plans.length > 0))
    .sort(compareByAreaName);
  if (areas.length === 0) return buildCalculatorPage(BILL_CALCULATOR_PATH, <p>料金表が、まだ登録されていません。</p>);
  const area = areas.length === 1 ? areas[0] : areas.find(({ id }) => id === parameters.area);
  const isSubmitted = area !== undefined && parameters.usage !== undefined;
  const outcome: FormQueryOutcome<BillExplanation> = isSubmitted
    ? await runReadOnlyFormQuery(pageRequest, (form, queryWorkspace) =>
        explainCustomerBill(queryWorkspace, area.id, parseBillCalculatorForm(form)),
      )
    : { warnings: [] };
  const content = (
    <>
      <QueryErrorsAndWarnings {...outcome} />
      {outcome.answer && (
        <TitledPanel title={`${area?.name}のガス料金`} kind="next">
          <BillExplanationTables {...outcome.answer} />
        </TitledPanel>
      )}
      {area && <CustomerBillQueryForm area={area} today={workspace.today} submission={outcome.submission} />}
      {areas.length > 1 && (
        <TitledPanel title={area ? "ほかの区域で計算する" : "区域を選ぶ"}>
          <ReadOnlyQueryForm to={BILL_CALCULATOR_PATH} button="この区域で計算する" primary={!area}>
            <SelectField
              name="area"
              label="区域名"
              value={area?.id}
              choices={areas.map(({ id, name, mark }) => [id, name + mark])}
              short
            />
          </ReadOnlyQueryForm>
        </TitledPanel>
      )}
    </>
  );
  return buildCalculatorPage(BILL_CALCULATOR_PATH, content);
}

function CustomerBillQueryForm({
  area,
  today,
  submission,
}: {
  area: AreaWithClosureLabel;
  today: Day;
  submission?: SubmittedFormState;
}): VNode {
  const currentMonth = getMonthOfDay(today);
  const plans = area.versions.toReversed().flatMap((terms) => terms.plans);
  const discounts = listDistinct(plans.flatMap((plan) => plan.discounts?.map(({ name }) => name) ?? []));
  const hasContracts = plans.flatMap(listPlanPriceTables).some(({ contractCharges }) => contractCharges);
  const defaultMonth = area.versions.some(({ from }) => from <= currentMonth) ? currentMonth : area.versions[0]?.from;
  return (
    <TitledPanel title={`${area.name}のお客さまの条件${area.mark}`}>
      <ReadOnlyQueryForm
        to={BILL_CALCULATOR_PATH}
        hidden={{ area: area.id }}
        submission={submission}
        button="計算する"
        primary
      >
        <div class="row">
          <SelectField
            name="plan"
            label="契約種別"
            choices={listDistinctByKey(plans, ({ id }) => id).map(({ id, name }) => [id, name])}
            short
          />
          <MonthSelectField label="検針月" value={defaultMonth} span={[currentMonth, 24, 2]} />
          <InputField name="usage" label="使用量（m³）" type="number" />
        </div>
        {discounts.map((name) => (
          <CheckboxField key={name} name={`discount:${name}`} checkedValue={name} label={name} />
        ))}
        <InputField
          name="days"
          label="日割計算の日数"
          type="number"
          hint={`開栓や閉栓などで日割計算をする月だけ入力します。ふだんの月は、30日でなくても空欄にします。${hasContracts ? FULL_BASIC_CHARGE_HINT : ""}`}
        />
        {hasContracts && (
          <div class="row">
            {CONTRACT_VOLUME_KEYS.map((name) => (
              <InputField
                key={name}
                name={name}
                label={`${CONTRACT_VOLUME_LABELS_JA[name]}（m³）`}
                hint="業務用などの契約種別だけ"
                type="number"
              />
            ))}
          </div>
        )}
        <SelectField name="back" label="比べる月" choices={[...COMPARISON_MONTH_CHOICES]} short />
        <div class="row">
          <InputField name="otherUsage" label="比べる月の使用量（m³）" hint="空欄なら、上と同じ使用量" type="number" />
          <InputField name="otherDays" label="比べる月の日割計算の日数" hint="日割計算をした場合だけ" type="number" />
        </div>
      </ReadOnlyQueryForm>
    </TitledPanel>
  );
}

function parseBillCalculatorForm(form: FormSubmission): CustomerBillEnquiry {
  const month = form.requireMonth("month");
  const usage = parseGasVolumeField(form, "usage");
  const monthsBack = Number.parseInt(form.getText("back"), 10);
  const hasComparison = monthsBack >= 0 && monthsBack <= 12;
  const comparison = hasComparison && {
    month: addMonths(month, -monthsBack),
    usage: form.getText("otherUsage") === "" ? usage : parseGasVolumeField(form, "otherUsage"),
    days: parseProrationDaysField(form, "otherDays"),
  };
  const volumes = CONTRACT_VOLUME_KEYS.filter((name) => form.getText(name) !== "").map((name) => [
    name,
    parseGasVolumeField(form, name),
  ]);
  const discounts = [...form.enteredValues].filter(([name]) => name.startsWith("discount:")).map(([, value]) => value);
  return {
    ...Object.fromEntries(volumes),
    month,
    usage,
    days: parseProrationDaysField(form, "days"),
    plan: form.getText("plan"),
    discounts,
    other: comparison || undefined,
  };
}

function parseGasVolumeField(form: FormSubmission, name: string): Amount {
  const parse = (text: string): Amount | undefined => parseTypedQuantity(text, { unit: "m³" });
  return form.parseField(name, parse, "4.6 のように、0以上の数値を入力してください。");
}

/** Reads the number of days by which a part month is billed. An empty field means a whole month. */
function parseProrationDaysField(form: FormSubmission, name: string): number | undefined {
  const parse = (text: string): number | undefined =>
    createYamlWholeNumberSchema(1, MAX_PRORATION_DAYS).safeParse(parseTypedNumber(text, { unit: "日" })).data;
  return form.getText(name) === ""
    ? undefined
    : form.parseField(name, parse, `1から${MAX_PRORATION_DAYS}までの日数を入力するか、空欄にしてください。`);
}
