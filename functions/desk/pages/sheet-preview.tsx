import { byName } from "../../core/names.ts";
import { describeFault } from "../../input/fault.ts";
import { meterMonthText } from "../../notice/japanese.ts";
import { type AreasRequest, importAreas } from "../../operations/areas/import-areas.ts";
import { isStarterArea } from "../../operations/project/start.ts";
import { type Page, type Visit } from "../desk.ts";
import { AreaChanges } from "../parts/area-changes.tsx";
import { Form } from "../parts/forms.tsx";
import { LinkButton, Panel, Remarks } from "../parts/layout.tsx";
import { Boxes } from "../parts/said.tsx";
import { ConfirmWords } from "../parts/words.tsx";

const NEW_AREAS_UNFOLDED = 3;
const ONLY_THE_MONTH =
  "同じ料金が、別の月からの改定として登録されています。月を変えるには、上の「適用を始める月を変更する」を押してください。";
const NOTHING_TO_APPLY =
  "反映するものはありません。書き換えた後に保存したか、確かめてください。空欄にしただけの項目は、今のまま残ります。なくすときは「なし」と入力します。";

function purposeOf({ from, mend, move }: Pick<AreasRequest, "from" | "mend" | "move">): string {
  const month = meterMonthText(from);
  if (mend) return `${month}に適用される料金の誤りを直します。`;
  return move ? `改定の適用を始める月を、${month}に変更します。` : `${month}から適用します。`;
}

/** The doubts first, then the changes, and the button last. */
export async function sheetPreviewPage({ workspace, desk, parameters }: Visit): Promise<Page> {
  const { file, request } = desk.sheet(parameters.upload);
  const { areas, absent, remarks, warnings, fingerprint } = await importAreas(workspace, file, {
    ...request,
    dryRun: true,
  });
  const added = areas.filter(({ status }) => status === "added").sort(byName);
  const changed = areas.filter(({ status }) => status === "changed").sort(byName);
  const others = absent.filter((area) => !isStarterArea({ ...area, sample: true })).sort(byName);
  const unchanged = areas.length - added.length - changed.length;
  const isInherited = areas.some(({ inherited }) => inherited.length > 0);
  const theOtherWay = isInherited && desk.keep({ file, request: { ...request, mendLater: !request.mendLater } });
  const isMovable = areas.some(({ movable }) => movable);
  const moving = isMovable && desk.keep({ file, request: { ...request, move: true } });
  const content = (
    <>
      <h2>{`追加${added.length}区域・変更${changed.length}区域・変更なし${unchanged}区域`}</h2>
      <p>{`「${file.name}」の内容は、下のとおりです。${purposeOf(request)}まだ反映していません。`}</p>
      <Boxes kind="caution" items={warnings.map(describeFault)} />
      {theOtherWay && (
        <LinkButton
          href={`/tariffs/${theOtherWay}`}
          label={request.mendLater ? "後の料金は直さない" : "後の料金も一緒に直す"}
        />
      )}
      {moving && <LinkButton href={`/tariffs/${moving}`} label="適用を始める月を変更する" />}
      <Remarks remarks={remarks} />
      {others.length > 0 && (
        <p class="box caution">{`表にない区域は、そのままにします：${others.map(({ name }) => name).join("、")}`}</p>
      )}
      {[...changed, ...added].map((change) => (
        <AreaChanges
          key={change.area}
          // A rise that is put off would be headed as a cut.
          change={request.move ? { ...change, household: null } : change}
          isOpen={change.status === "changed" || added.length <= NEW_AREAS_UNFOLDED}
        />
      ))}
      <Panel title="反映する" kind="next">
        {added.length + changed.length > 0 ? (
          <Form
            action="apply-sheet"
            hidden={{ upload: parameters.upload, fingerprint }}
            primary
            signed
            button="この内容で反映する"
          >
            <ConfirmWords remarks={remarks} />
          </Form>
        ) : (
          <p>{isMovable ? ONLY_THE_MONTH : NOTHING_TO_APPLY}</p>
        )}
        <LinkButton href="/tariffs" label="やめる" />
      </Panel>
    </>
  );
  return { title: "料金表の変更の確認", content };
}
