import { type MiddlewareHandler } from "hono";
import { matchedRoutes } from "hono/route";
import { keepUntranslated } from "../core/localization.ts";
import { type Permission, PermissionRefusal, requirePermission } from "../operations/permissions.ts";
import { type Desk } from "./desk.ts";
import { type DeskRequestVariables } from "./platform.ts";

// Makes every route of the desk state who may use it.

const permissionCheckMiddlewares = new WeakSet<object>();

/** Creates the middleware by which a route states the permission that it needs. */
export function allowWithPermission(desk: Desk, permission: Permission): MiddlewareHandler<DeskRequestVariables> {
  const checkPermission: MiddlewareHandler<DeskRequestVariables> = (context, next) => {
    requirePermission(desk.createWorkspace(context.var.userName), permission);
    return next();
  };
  permissionCheckMiddlewares.add(checkPermission);
  return checkPermission;
}

/** Refuses a route whose first handler is not `allowWithPermission`, so that a forgotten one opens nothing. */
export const refuseRouteWithoutPermission: MiddlewareHandler = (context, next) => {
  const nextRoute = matchedRoutes(context)[context.req.routeIndex + 1];
  if (nextRoute && !permissionCheckMiddlewares.has(nextRoute.handler))
    throw new PermissionRefusal(keepUntranslated("この画面を開く権限がありません。"));
  return next();
};
