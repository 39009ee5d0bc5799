import { type VNode } from "preact";
import { someOf } from "../../adjust/grouping.ts";
import { describeMonths, monthText } from "../../core/calendar.ts";
import { distinctWords, sentences, verbatim } from "../../core/language.ts";
import { distinct, present } from "../../core/lists.ts";
import { byName } from "../../core/names.ts";
import { parseMonth } from "../../input/dates.ts";
import { describeFault } from "../../input/fault.ts";
import { meterMonthText, yenText } from "../../notice/japanese.ts";
import { auditFile, type FileAudit } from "../../operations/audit/audit.ts";
import { type Mismatch } from "../../operations/audit/compare.ts";
import { describeMistake } from "../../operations/audit/mistakes.ts";
import { isStarterArea } from "../../operations/project/start.ts";
import { type Area, versionIn } from "../../tariff/area.ts";
import { type Page, type Visit } from "../desk.ts";
import { List, Panel, Remarks } from "../parts/layout.tsx";
import { Boxes } from "../parts/said.tsx";
import { AuditForm, ask, Caveats, trialPage } from "../parts/trial.tsx";

const HERE = "/trial/audit";

export async function auditPage(visit: Visit): Promise<Page> {
  const { workspace, desk, parameters } = visit;
  const file = parameters.upload === undefined ? undefined : desk.upload(parameters.upload).file;
  const asked =
    file && (await ask(visit, (_, own) => auditFile(own, undefined, file, parseMonth(parameters.month ?? ""))));
  const remarks = asked?.answer?.remarks ?? [];
  const shown = distinctWords(remarks.map(describeFault));
  const warnings = distinctWords([...shown, ...(asked?.warnings ?? [])]).slice(shown.length);
  const content = (
    <>
      {asked && <Caveats {...asked} warnings={warnings} />}
      {asked?.answer && <Findings {...asked.answer} />}
      <Remarks remarks={remarks} />
      <Panel title={file ? "別の表を照らし合わせる" : "お手元の表と照らし合わせる"}>
        <p>お手元のExcelで計算した単位料金を、全区域・全料金表まとめて、genchoの計算と1銭まで比べます。</p>
        <AuditForm today={workspace.today} primary={!file} />
      </Panel>
    </>
  );
  return trialPage(HERE, content);
}

function Findings({ audits: unsorted, lacking, unknown, remarks }: FileAudit): VNode {
  const audits = unsorted.toSorted((a, b) => byName(a.area, b.area));
  const checked = audits.reduce((count, each) => count + each.checked, 0);
  const months = distinct(audits.flatMap((each) => each.months.map(({ month }) => month)));
  const rows = audits.flatMap(({ area, mismatches }) =>
    mismatches.map((each) => [
      area.name,
      monthText(each.month),
      tierText(area, each),
      yenText(each.found),
      yenText(each.expected),
      describeMistake(each).ja,
    ]),
  );
  const unchecked = audits.flatMap(({ area, unchecked }) =>
    unchecked.map(({ month, reason }) =>
      sentences(verbatim(`${area.name}の${meterMonthText(month)}は、照らし合わせられませんでした。`), reason),
    ),
  );
  const absent = [
    ...lacking
      .filter((area) => !isStarterArea(area))
      .sort(byName)
      .map(({ name }) => name),
    ...audits.flatMap(({ area, absent }) => distinct(absent.map((each) => `${area.name}の${tierText(area, each)}`))),
  ];
  const isPartial =
    unchecked.length + unknown.length > 0 ||
    remarks.some(({ rows, reason }) => rows && reason !== "note") ||
    audits.some(({ outdated }) => outdated.length > 0);
  const agreed = isPartial
    ? { kind: "caution", words: "その範囲では一致しましたが、あわせて表示した注意を確かめてください。" }
    : { kind: "done", words: "すべて一致しました。" };
  const verdict = rows.length > 0 ? { kind: "fault", words: `${rows.length}件が一致しません。` } : agreed;
  return (
    <>
      {checked > 0 && (
        <p class={`box ${verdict.kind}`} role="status">
          {`${describeMonths(months).ja}検針分の単位料金を、${checked}件照らし合わせました。${verdict.words}`}
        </p>
      )}
      {rows.length > 0 && (
        <>
          <List
            caption="一致しない単位料金"
            columns={["区域名", "検針月", "料金表", "お手元の値", "genchoの計算", "考えられる原因"]}
            rows={rows}
            figures={[3, 4]}
          />
          <p>
            お手元の値が正しければ、登録した料金表を約款と見比べてください。卸元などの平均価格を使っている場合は、先に「取り込み」の画面で入力します。
          </p>
        </>
      )}
      <Boxes kind="fault" items={someOf([...unknown, ...unchecked])} />
      {absent.length > 0 && <p class="box caution">{`表にないため、照らし合わせていないもの：${absent.join("、")}`}</p>}
    </>
  );
}

/** An area's only plan goes without saying. */
function tierText(area: Area, { month, plan, tier }: Pick<Mismatch, "month" | "plan" | "tier">): string {
  const plans = versionIn(area, month)?.plans ?? [];
  const name = plans.length > 1 ? plans.find(({ id }) => id === plan)?.name : undefined;
  return present(name, tier.endsWith("段階") ? tier : `料金表${tier}`).join(" ");
}
