import { deflateRawSync } from "node:zlib";
import { Zip, ZipPassThrough } from "fflate";

/** Compresses with Node's own zlib, which is several times quicker than the zip library's. */
class Deflated extends ZipPassThrough {
  override compression = 8;

  protected override process(chunk: Uint8Array, final: boolean): void {
    this.ondata(null, deflateRawSync(chunk, { level: 3 }), final);
  }
}

/** Reads one file at a time, so that a whole site need not fit in memory. With no `mtime`, files are dated now. */
export function* zipped(
  paths: Iterable<string>,
  read: (path: string) => Uint8Array,
  mtime?: Date,
): Generator<Uint8Array> {
  const chunks: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    chunks.push(chunk);
  });
  for (const path of paths) {
    const entry = Object.assign(new Deflated(path), { mtime });
    zip.add(entry);
    entry.push(read(path), true);
    yield* chunks.splice(0);
  }
  zip.end();
  yield* chunks;
}
