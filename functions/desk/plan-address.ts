import { keepUntranslated } from "../core/localization.ts";
import { Refusal } from "../core/refusal.ts";
import { type ChangeRequest, changeRequestSchema } from "../operations/changes/change-request.ts";

/**
 * Builds the address of the page that shows a request's plan. Opening it changes nothing. `reason` is one that was
 * already typed, with which the page's form is filled in.
 */
export function buildChangePlanPageUrl(request: ChangeRequest, reason?: string): string {
  return `/plan?${new URLSearchParams({ request: JSON.stringify(request), ...(reason && { reason }) })}`;
}

export function isChangePlanPageUrl(address: string): boolean {
  return address.startsWith("/plan?");
}

/** Parses a request that came back from a form or an address. */
export function parseChangeRequest(value: unknown): ChangeRequest {
  const request = changeRequestSchema.safeParse(value).data;
  if (!request)
    throw new Refusal(keepUntranslated("操作の内容を読み取れません。前の画面に戻って、やり直してください。"));
  return request;
}
