import { groupByKey, listGroupsByKey } from "../../core/lists.ts";
import { joinSentences, type Message, removeDuplicateMessages } from "../../core/localization.ts";
import { createFileRefusal, FileRefusal } from "../../input/fault.ts";
import { type InputFile } from "../../input/file.ts";
import { suggestClosestName } from "../../input/suggestion.ts";
import { type Area, normaliseNameForMatching } from "../../tariff/area.ts";
import { type Tariffs } from "../../tariff/tariffs.ts";
import { type AuditedPriceRow, type AuditedPriceRowLabel } from "./read-table.ts";

/**
 * Groups an audit table's rows by area, matching on the code or else the name. The area that the user named, if any,
 * gets the rows if the table names no area, or if all rows name the same unknown area.
 */
export function groupAuditRowsByArea(
  rows: readonly AuditedPriceRow[],
  tariffs: Tariffs,
  namedArea: Area | undefined,
  file: InputFile,
): { byArea: Map<Area, AuditedPriceRow[]>; unknown: Message[] } {
  const { areas, broken } = tariffs;
  const byId = groupByKey(areas, ({ id }) => normaliseNameForMatching(id));
  const byAreaName = groupByKey(areas, ({ name }) => normaliseNameForMatching(name));
  const findArea = ({ text }: AuditedPriceRowLabel): Area | undefined => {
    const [area, another] =
      byId.get(normaliseNameForMatching(text)) ?? byAreaName.get(normaliseNameForMatching(text)) ?? [];
    return another ? undefined : area;
  };
  const groups = listGroupsByKey(rows, ({ area }) => area?.text);
  const defaultArea = areas.find(({ id }) => id === namedArea?.id);
  const [soleArea] = areas.length === 1 && broken.size === 0 ? areas : [];
  const resolveArea = (label: AuditedPriceRowLabel | undefined): Area | undefined => {
    if (label) return findArea(label) ?? (groups.length === 1 ? defaultArea : undefined);
    const area = defaultArea ?? soleArea;
    if (area) return area;
    throw createFileRefusal(file.name, {
      en: "the table has no column of areas. Add 区域コード or 区域名, or name one area.",
      ja: "区域の列がありません。「区域コード」か「区域名」の列を加えてください。",
    });
  };

  const byArea = new Map<Area, AuditedPriceRow[]>();
  const unknown: Message[] = [];
  for (const group of groups) {
    const label = group[0].area;
    const area = resolveArea(label);
    if (!area && label) unknown.push(describeUnknownAuditArea(label, tariffs));
    if (!area) continue;
    const hasOtherName = ({ areaName }: AuditedPriceRow): boolean =>
      ((areaName && findArea(areaName)) ?? area) !== area;
    const advice = {
      en: `The row's code is that of ${area.name}, so the row was not checked. Make the two agree.`,
      ja: `この行の区域コードは${area.name}のものであるため、照らし合わせていません。どちらかを直してください。`,
    };
    unknown.push(
      ...removeDuplicateMessages(
        group.filter(hasOtherName).flatMap(({ areaName }) => areaName?.refuse(advice).reason ?? []),
      ),
    );
    byArea.set(area, [...(byArea.get(area) ?? []), ...group.filter((row) => !hasOtherName(row))]);
  }
  return { byArea, unknown };
}

function describeUnknownAuditArea(label: AuditedPriceRowLabel, { areas, broken }: Tariffs): Message {
  const faults = broken.get(label.text);
  if (faults) return new FileRefusal(...faults).reason;
  const problem = {
    en: "That matches no area's code or name, or matches several, so its rows were not checked.",
    ja: "この区域は登録されていないか、1つに決まらないため、照らし合わせていません。",
  };
  const isCode = /^[\w-]+$/.test(label.text);
  return label.refuse(
    joinSentences(
      problem,
      suggestClosestName(
        label.text,
        areas.map(({ id, name }) => (isCode ? id : name)),
      ),
    ),
  ).reason;
}
