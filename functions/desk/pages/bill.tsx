import { type VNode } from "preact";
import { addMonths, type Day, monthOf } from "../../core/calendar.ts";
import { type Amount } from "../../core/decimal.ts";
import { distinct, distinctBy } from "../../core/lists.ts";
import { byName } from "../../core/names.ts";
import { parseAmount, tidy } from "../../input/values.ts";
import { wholeNumberField } from "../../input/yaml/fields.ts";
import { editableFolders } from "../../operations/project/editing.ts";
import { isStarterArea } from "../../operations/project/start.ts";
import { type Enquiry, type Explanation, explainBill } from "../../operations/quotes/two-bills.ts";
import { CONTRACT_VOLUMES, type ContractVolumes, tablesIn } from "../../pricing/terms.ts";
import { type Area } from "../../tariff/area.ts";
import { loadTariffs } from "../../tariff/tariffs.ts";
import { type Page, type Visit } from "../desk.ts";
import { Bills } from "../parts/bills.tsx";
import { Checkbox, Input, MonthSelect, Question, Select } from "../parts/forms.tsx";
import { Panel } from "../parts/layout.tsx";
import { type Asked, ask, Caveats, trialPage } from "../parts/trial.tsx";
import { type Sent, type Submission } from "../submission.ts";

const HERE = "/trial/bill";
const MOST_DAYS = 366;

/** The other month, by how far back it lies. */
const COMPARED = [
  ["1", "前月"],
  ["2", "2か月前"],
  ["3", "3か月前"],
  ["6", "6か月前"],
  ["12", "前年の同じ月"],
  ["0", "同じ月（使用量や日数を変える）"],
  ["", "比べない"],
] as const;

const VOLUME_NAMES: Record<keyof ContractVolumes, string> = {
  maxHourly: "契約最大使用量",
  daytime: "契約昼間使用量",
  nighttime: "契約夜間使用量",
};

const DUE_IN_FULL =
  "契約使用量のある契約種別を、お客さまのご都合で解約・休止した月も、基本料金は全額のため、空欄にします。";

function volumeIn(form: Submission, name: string): Amount {
  const parse = (text: string): Amount | undefined =>
    parseAmount(tidy(text).replace(/\s*m3$/, ""))?.match(/^\d{1,12}(\.\d+)?$/)?.[0];
  return form.read(name, parse, "4.6 のように、0以上の数値を入力してください。");
}

function daysTyped(form: Submission, name: string): number | undefined {
  const parse = (text: string): number | undefined =>
    wholeNumberField(1, MOST_DAYS).safeParse(tidy(text).replace(/日$/, "")).data;
  return form.text(name) === ""
    ? undefined
    : form.read(name, parse, `1から${MOST_DAYS}までの日数を入力するか、空欄にしてください。`);
}

function enquiryOf(form: Submission): Enquiry {
  const month = form.month("month");
  const usage = volumeIn(form, "usage");
  const back = Number.parseInt(form.text("back"), 10);
  const other = back >= 0 &&
    back <= 12 && {
      month: addMonths(month, -back),
      usage: form.text("otherUsage") === "" ? usage : volumeIn(form, "otherUsage"),
      days: daysTyped(form, "otherDays"),
    };
  const volumes = CONTRACT_VOLUMES.filter((name) => form.text(name) !== "").map((name) => [name, volumeIn(form, name)]);
  const discounts = [...form.typed].filter(([name]) => name.startsWith("discount:")).map(([, value]) => value);
  return {
    ...Object.fromEntries(volumes),
    month,
    usage,
    days: daysTyped(form, "days"),
    plan: form.text("plan"),
    discounts,
    other: other || undefined,
  };
}

export async function billPage(visit: Visit): Promise<Page> {
  const { workspace, parameters } = visit;
  const tariffs = await loadTariffs(await editableFolders(workspace), { mayBeEmpty: true });
  const areas = tariffs.areas
    .filter((each) => !isStarterArea(each) && each.versions.some(({ plans }) => plans.length > 0))
    .sort(byName);
  if (areas.length === 0) return trialPage(HERE, <p>料金表が、まだ登録されていません。</p>);
  const area = areas.length === 1 ? areas[0] : areas.find(({ id }) => id === parameters.area);
  const isAsked = area !== undefined && parameters.usage !== undefined;
  const asked: Asked<Explanation> = isAsked
    ? await ask(visit, (form, own) => explainBill(own, area.id, enquiryOf(form)))
    : { warnings: [] };
  const content = (
    <>
      <Caveats {...asked} />
      {asked.answer && (
        <Panel title={`${area?.name}のガス料金`} kind="next">
          <Bills {...asked.answer} />
        </Panel>
      )}
      {area && <EnquiryForm area={area} today={workspace.today} sent={asked.sent} />}
      {areas.length > 1 && (
        <Panel title={area ? "ほかの区域で計算する" : "区域を選ぶ"}>
          <Question to={HERE} button="この区域で計算する" primary={!area}>
            <Select
              name="area"
              label="区域名"
              value={area?.id}
              choices={areas.map(({ id, name }) => [id, name])}
              short
            />
          </Question>
        </Panel>
      )}
    </>
  );
  return trialPage(HERE, content);
}

function EnquiryForm({ area, today, sent }: { area: Area; today: Day; sent?: Sent }): VNode {
  const now = monthOf(today);
  const plans = area.versions.toReversed().flatMap((terms) => terms.plans);
  const discounts = distinct(plans.flatMap((plan) => plan.discounts?.map(({ name }) => name) ?? []));
  const hasContracts = plans.flatMap(tablesIn).some(({ contractCharges }) => contractCharges);
  const offered = area.versions.some(({ from }) => from <= now) ? now : area.versions[0]?.from;
  return (
    <Panel title={`${area.name}のお客さまの条件`}>
      <Question to={HERE} hidden={{ area: area.id }} sent={sent} button="計算する" primary>
        <div class="row">
          <Select
            name="plan"
            label="契約種別"
            choices={distinctBy(plans, ({ id }) => id).map(({ id, name }) => [id, name])}
            short
          />
          <MonthSelect label="検針月" value={offered} span={[now, 24, 2]} />
          <Input name="usage" label="使用量（m³）" type="number" />
        </div>
        {discounts.map((name) => (
          <Checkbox key={name} name={`discount:${name}`} on={name} label={name} />
        ))}
        <Input
          name="days"
          label="日割計算の日数"
          type="number"
          hint={`開栓や閉栓などで日割計算をする月だけ入力します。ふだんの月は、30日でなくても空欄にします。${hasContracts ? DUE_IN_FULL : ""}`}
        />
        {hasContracts && (
          <div class="row">
            {CONTRACT_VOLUMES.map((name) => (
              <Input
                key={name}
                name={name}
                label={`${VOLUME_NAMES[name]}（m³）`}
                hint="業務用などの契約種別だけ"
                type="number"
              />
            ))}
          </div>
        )}
        <Select name="back" label="比べる月" choices={[...COMPARED]} short />
        <div class="row">
          <Input name="otherUsage" label="比べる月の使用量（m³）" hint="空欄なら、上と同じ使用量" type="number" />
          <Input name="otherDays" label="比べる月の日割計算の日数" hint="日割計算をした場合だけ" type="number" />
        </div>
      </Question>
    </Panel>
  );
}
