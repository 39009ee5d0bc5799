import { type HeldMonth } from "../../adjust/assess-months.ts";
import { buildChangePlan, type ChangePlan } from "../../adjust/change-plan.ts";
import { describeAreaMonths } from "../../adjust/grouped-messages.ts";
import { isMonthApprovable } from "../../adjust/holds/approval-plan.ts";
import { hashSentBackFigures, isMonthSentBackToClerk } from "../../adjust/holds/hold.ts";
import { type ChangeRequestOfKind } from "../changes/change-request.ts";
import { type PreparedChange, StaleChangePlanRefusal } from "../changes/prepared-change.ts";
import { buildWorkspaceStatus } from "../status/status.ts";
import { type OpenedLedgerSiteAndTariffs, type Workspace } from "../workspace.ts";

// An approver sends held months back to the clerk with a comment (差し戻し). If the clerk finds that their figures are
// right, she answers, and so asks for approval again.

type SendMonthBackToClerkRequest = ChangeRequestOfKind<"send-back" | "ask-again">;

export function buildSendBackToClerkChangePlan(
  kind: SendMonthBackToClerkRequest["kind"],
  months: readonly HeldMonth[],
): ChangePlan {
  const writes = months.map(({ figuresHash }) => figuresHash).sort();
  return buildChangePlan(kind, { subject: describeAreaMonths(months), details: {}, writes });
}

export async function prepareToSendMonthBackToClerk(
  workspace: Workspace,
  storage: OpenedLedgerSiteAndTariffs,
  { kind, only }: SendMonthBackToClerkRequest,
): Promise<PreparedChange> {
  const requested = new Set(
    Object.entries(only).flatMap(([area, months]) => months.map((month) => `${area} ${month}`)),
  );
  const { areas } = await buildWorkspaceStatus(workspace, storage, {});
  const months = areas
    .flatMap(({ held }) => held.filter(isMonthApprovable))
    .filter(
      (held) => requested.has(`${held.area} ${held.month}`) && isMonthSentBackToClerk(held) === (kind === "ask-again"),
    );
  if (months.length === 0) throw new StaleChangePlanRefusal();
  return {
    plan: buildSendBackToClerkChangePlan(kind, months),
    async write({ by, reason }) {
      for (const { area, month, priced, lastSentBack } of months) {
        const answered = kind === "ask-again" && lastSentBack && { ...lastSentBack, answer: reason };
        const sentBack = answered || { figuresHash: hashSentBackFigures(priced), by, comment: reason };
        await storage.ledger.saveSentBackMonth(area, month, sentBack);
      }
      return undefined;
    },
  };
}
