import { present } from "../../core/lists.ts";
import { escapedName, type Names, saidOf } from "../../input/qualifiers/reading.ts";
import { headerKey } from "../../input/tables/cells.ts";
import { type Column } from "../../input/tables/column.ts";
import { type TableShape } from "../../input/tables/shape.ts";
import { type Field } from "./field.ts";
import { AREA_FIELDS, PLAN_FIELDS, TABLE_FIELDS, TIER_FIELDS, TIER_ID, USAGE } from "./fields.ts";
import { type SheetLayout } from "./layout.ts";

// The words that each column goes by, against which the rest of its heading is read.

/** The names of each column's field, by which its heading is read. */
export function fieldsOf<Name extends string>(
  columns: Partial<Record<NoInfer<Name>, Column>>,
  fields: Record<Name, Field>,
): Map<Column | undefined, Names> {
  const names = Object.keys(fields) as Name[];
  return new Map(names.map((name) => [columns[name], present(...fields[name].names, fields[name].harmless)]));
}

export function namesBy(...all: Map<Column | undefined, Names>[]): TableShape["namesOf"] {
  const names = new Map(all.flatMap((each) => [...each]));
  return (column) => [...(names.get(column) ?? []), "新|改定後|現行"];
}

export function amountColumns({ area, plan, table, tiers, commonCharge }: SheetLayout): Column[] {
  const fields: Record<string, Field> = { ...AREA_FIELDS, ...PLAN_FIELDS, ...TABLE_FIELDS, ...TIER_FIELDS };
  const columns = [area, plan, table, ...tiers.values()].flatMap((each) => Object.entries(each));
  return present(commonCharge, ...columns.filter(([name]) => fields[name]?.wanted).map(([, column]) => column));
}

export function namesOfColumns({ area, plan, table, tierId, tiers, commonCharge }: SheetLayout): TableShape["namesOf"] {
  const ofTiers = [...tiers].map(([id, columns]) => {
    const own = (column: Column | undefined): string[] =>
      present(id, column && saidOf("band", column.title)?.words)
        .map(headerKey)
        .map(escapedName);
    return new Map([...fieldsOf(columns, TIER_FIELDS)].map(([column, names]) => [column, [...names, ...own(column)]]));
  });
  const ofTheCap = new Map([[area.cap, [...AREA_FIELDS.cap.names, "上限"]]]);
  const named = [fieldsOf(area, AREA_FIELDS), fieldsOf(plan, PLAN_FIELDS), fieldsOf(table, TABLE_FIELDS)];
  return namesBy(
    ...named,
    ofTheCap,
    new Map([[tierId, [...TIER_ID.names, USAGE]]]),
    fieldsOf({ basicCharge: commonCharge }, TIER_FIELDS),
    ...ofTiers,
  );
}
