import { createCommandLineTranslator } from "../../../dist/functions/core/command-line-formatter.js";
import { startDeskServer } from "../../../dist/functions/desk/laptop/server.js";
import { createLocalStorageBackend } from "../../../dist/functions/operations/storage/storage.js";
import { PACKAGED_TARIFFS } from "../../../dist/functions/runtime/installation.js";
import { createDeskVisitor } from "../../support/hosted-desk.ts";
import { DeskUser } from "./desk.ts";
import { LaptopOffice } from "./laptop.ts";

/** A laptop whose desk stays open for years. The clerk makes her changes there, and uses commands for the rest. */
export class LaptopOfficeWithDesk extends LaptopOffice {
  desk = new DeskUser((_, today) => this.visitDesk(today), { hasRoles: false });

  gencho(args, callOptions) {
    return this.desk.runAtDeskOrWithCommand(args, callOptions, (...call) => super.gencho(...call));
  }

  /** Gives the desk's visitor. The desk is started on the first visit from each PC. */
  async visitDesk(today) {
    this.today = today;
    if (this.openDesk?.data === this.data) return this.openDesk.visitor;
    await this.close();
    const storage = createLocalStorageBackend(this.data);
    const folders = { own: this.tariffs, packaged: PACKAGED_TARIFFS };
    const server = await startDeskServer({
      createWorkspace: () => ({ folders, storage, today: this.today }),
      formatForEngineer: createCommandLineTranslator("ja"),
      now: () => new Date(`${this.today}T01:00:00Z`),
      operator: "料金課",
      preferencesFolder: this.data,
      sources: { estatUrl: this.estat.env.GENCHO_ESTAT_URL, customsUrl: this.estat.env.GENCHO_CUSTOMS_URL },
      port: 0,
    });
    const visitor = createDeskVisitor({ deskUrl: server.url });
    await visitor.request(server.url);
    this.openDesk = { data: this.data, server, visitor };
    return visitor;
  }

  close() {
    return this.openDesk?.server.close();
  }
}
