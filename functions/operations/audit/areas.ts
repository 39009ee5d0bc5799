import { type Message, sentences } from "../../core/language.ts";
import { groupBy, groupsOf } from "../../core/lists.ts";
import { FileRefusal, refuseFile } from "../../input/fault.ts";
import { type InputFile } from "../../input/file.ts";
import { suggestion } from "../../input/suggestion.ts";
import { type Area, nameKey } from "../../tariff/area.ts";
import { type Tariffs } from "../../tariff/tariffs.ts";
import { type AuditRow, type Label } from "./rows.ts";

/** Finds each row's area, by its code or else its name. `only` takes the rows that name none, or all name one that is unknown. */
export function rowsByArea(
  rows: readonly AuditRow[],
  tariffs: Tariffs,
  only: Area | undefined,
  file: InputFile,
): { byArea: Map<Area, AuditRow[]>; unknown: Message[] } {
  const { areas, broken } = tariffs;
  const byId = groupBy(areas, ({ id }) => nameKey(id));
  const byItsName = groupBy(areas, ({ name }) => nameKey(name));
  const find = ({ text }: Label): Area | undefined => {
    const [area, another] = byId.get(nameKey(text)) ?? byItsName.get(nameKey(text)) ?? [];
    return another ? undefined : area;
  };
  const groups = groupsOf(rows, ({ area }) => area?.text);
  const given = areas.find(({ id }) => id === only?.id);
  const [sole] = areas.length === 1 && broken.size === 0 ? areas : [];
  const areaOf = (label: Label | undefined): Area | undefined => {
    if (label) return find(label) ?? (groups.length === 1 ? given : undefined);
    const area = given ?? sole;
    if (area) return area;
    throw refuseFile(file.name, {
      en: "the table has no column of areas. Add 区域コード or 区域名, or name one area.",
      ja: "区域の列がありません。「区域コード」か「区域名」の列を加えてください。",
    });
  };

  const byArea = new Map<Area, AuditRow[]>();
  const unknown: Message[] = [];
  for (const own of groups) {
    const label = own[0].area;
    const area = areaOf(label);
    if (area) byArea.set(area, [...(byArea.get(area) ?? []), ...own]);
    else if (label) unknown.push(describeUnknown(label, tariffs));
    const other = own.map(({ areaName }) => areaName).find((name) => name && (find(name) ?? area) !== area);
    if (area && other)
      throw other.refuse({
        en: `The row's code is that of ${area.name}. Make the two agree.`,
        ja: `この行の区域コードは、${area.name}のものです。どちらかを直してください。`,
      });
  }
  return { byArea, unknown };
}

function describeUnknown(label: Label, { areas, broken }: Tariffs): Message {
  const faults = broken.get(label.text);
  if (faults) return new FileRefusal(...faults).reason;
  const found = {
    en: "That is not one area's code or name, so its rows were not checked.",
    ja: "この区域は登録されていないか、1つに決まらないため、照らし合わせていません。",
  };
  const isCode = /^[\w-]+$/.test(label.text);
  return label.refuse(
    sentences(
      found,
      suggestion(
        label.text,
        areas.map(({ id, name }) => (isCode ? id : name)),
      ),
    ),
  ).reason;
}
