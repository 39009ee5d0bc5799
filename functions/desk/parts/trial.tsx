import { type ComponentChildren, type VNode } from "preact";
import { addMonths, type Day, monthOf, monthsIn } from "../../core/calendar.ts";
import { type Message, verbatim } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { Refusal } from "../../core/refusal.ts";
import { Links } from "../../notice/html/page.tsx";
import { meterMonthText } from "../../notice/japanese.ts";
import { type Workspace } from "../../operations/workspace.ts";
import { SILENT_HOST } from "../../runtime/job-host.ts";
import { type Page, type Visit } from "../desk.ts";
import { faultOf, type Sent, Submission } from "../submission.ts";
import { FileInput, Form, Select, TABLE_FILES } from "./forms.tsx";
import { Boxes, Said } from "./said.tsx";

// What the pages of 試算 share. None of them saves anything.

const TRIALS = {
  "/trial": "この先の料金の見込み",
  "/trial/bill": "お客さまの料金の計算",
  "/trial/audit": "照らし合わせ",
};

export function trialPage(path: keyof typeof TRIALS, body: ComponentChildren): Page {
  const links = Object.entries(TRIALS).map(([href, words]): [string, string] => [words, href]);
  const content = (
    <>
      <Links label="試算の種類" kind="buttons" links={links} />
      <p class="note">この画面では、何も保存しません。掲載した金額も変わりません。</p>
      {body}
    </>
  );
  return { title: `試算：${TRIALS[path]}`, content };
}

export interface Asked<Answer> {
  /** Absent before the form has been sent. */
  sent?: Sent;
  answer?: Answer;
  warnings: Message[];
}

/** Answers the question in a page's address. A refusal is shown with the form, and does not take the page's place. */
export async function ask<Answer>(
  { desk, here }: Visit,
  work: (form: Submission, workspace: Workspace) => Promise<Answer>,
): Promise<Asked<Answer>> {
  const form = new Submission(new URL(here, "http://desk").searchParams);
  const { typed } = form;
  const warnings: Message[] = [];
  const workspace = desk.workspace({
    ...SILENT_HOST,
    warn: (message) => void warnings.push(message),
  });
  try {
    return { sent: { typed }, answer: await work(form, workspace), warnings };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { sent: { typed, fault: faultOf(error) }, warnings };
  }
}

/** What went wrong with a question, unless that stands beside a field, and what has to be known of its answer. */
export function Caveats({ sent, warnings }: Asked<unknown>): VNode {
  const fault = sent?.fault;
  const reason = fault?.field ? verbatim("入力の内容を確認してください。") : fault?.reason;
  return (
    <>
      <Said messages={present(reason)} kind="box fault" role="alert" />
      <Boxes kind="caution" items={warnings} />
    </>
  );
}

export function AuditForm({ today, primary }: { today: Day; primary?: boolean }): VNode {
  const now = monthOf(today);
  const months = monthsIn({ from: addMonths(now, -24), to: addMonths(now, 2) }).reverse();
  return (
    <Form action="audit" button="照らし合わせる" primary={primary}>
      <FileInput
        name="file"
        label="単位料金の表"
        accept={TABLE_FILES}
        hint="見出しの例：「区域名、A単位料金、B単位料金」や「検針月、区域名、契約種別、料金表、単位料金」"
      />
      <Select
        name="month"
        label="表の検針月"
        hint="表に検針月の列も、月の入った表題もないときに選びます。"
        choices={[["", "表に書かれた月"], ...months.map((month) => [month, meterMonthText(month)] as const)]}
        short
      />
    </Form>
  );
}
