import { deflateRawSync } from "node:zlib";
import { Zip, ZipPassThrough } from "fflate";

/**
 * A zip entry that is compressed with Node's own zlib, which is several times faster than the zip library's
 * compression.
 */
class ZlibDeflatedZipEntry extends ZipPassThrough {
  override compression = 8;

  protected override process(chunk: Uint8Array, final: boolean): void {
    this.ondata(null, deflateRawSync(chunk, { level: 3 }), final);
  }
}

/**
 * Builds a zip and yields it in chunks. It reads one file at a time, so that a whole site need not fit in memory. With
 * no `mtime`, the files get the current time.
 */
export function* generateZipChunks(
  paths: Iterable<string>,
  readContents: (path: string) => Uint8Array,
  mtime?: Date,
): Generator<Uint8Array> {
  const chunks: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    chunks.push(chunk);
  });
  for (const path of paths) {
    const entry = Object.assign(new ZlibDeflatedZipEntry(path), { mtime });
    zip.add(entry);
    entry.push(readContents(path), true);
    yield* chunks.splice(0);
  }
  zip.end();
  yield* chunks;
}
