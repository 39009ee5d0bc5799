import { z } from "zod";
import { STACK_STATE_PARTITION } from "./item.ts";
import { type LedgerKeyValueTable } from "./table.ts";
import { type MutableLedgerItem, readMutableItem, updateMutableItem } from "./update-item.ts";

const stackTariffStateSchema = z.object({
  /** True where the ledger's tariff folder is in force, and the deployed one is not followed. */
  isLedgerInForce: z.boolean(),
  /** The last deployment that a Lambda has seen. A command, which lacks the deployed files, learns of them here. */
  deployment: z
    .object({
      tariffsHash: z.string(),
      /** The hash of the stored list of the deployed files that the ledger had never had. Absent if there were none. */
      unpushedFileList: z.string().optional(),
    })
    .optional(),
});

/** Says which tariff folder a stack uses. It is in no backup, because it is about the stack and not the company. */
export type StackTariffState = z.infer<typeof stackTariffStateSchema>;

const STACK_TARIFF_STATE_ITEM: MutableLedgerItem<StackTariffState> = {
  key: { pk: STACK_STATE_PARTITION, sk: "tariffs" },
  schema: stackTariffStateSchema,
  initialValue: { isLedgerInForce: false },
};

export function readStackTariffState(table: LedgerKeyValueTable): Promise<StackTariffState> {
  return readMutableItem(table, STACK_TARIFF_STATE_ITEM);
}

export async function saveStackTariffState(
  table: LedgerKeyValueTable,
  changes: Partial<StackTariffState>,
): Promise<void> {
  await updateMutableItem(table, STACK_TARIFF_STATE_ITEM, (state) => ({ ...state, ...changes }));
}
