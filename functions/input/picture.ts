import { createFileRefusal } from "./fault.ts";
import { type InputFile } from "./file.ts";
import { assertFileKind } from "./file-kind.ts";
import { decodePng } from "./png.ts";

export const PICTURE_FILE_TYPES = ["png", "jpg"] as const;

export interface PictureInfo {
  type: (typeof PICTURE_FILE_TYPES)[number];
  width: number;
  height: number;
}

const MAX_PICTURE_SIDE_PIXELS = 2000;

/**
 * Finds a picture's type and size from its content, and refuses a file that is not a usable PNG or JPEG. A PNG is
 * decoded in full here, because the PDF library would find damage only later, while it renders a notice.
 */
export function requireValidPicture({ name, bytes }: InputFile): PictureInfo {
  assertFileKind({ name, bytes }, "picture");
  let picture: PictureInfo | undefined;
  try {
    picture = parsePngInfo(Buffer.from(bytes)) ?? parseJpegInfo(Buffer.from(bytes));
  } catch {
    picture = undefined;
  }
  if (!picture?.width || !picture.height)
    throw createFileRefusal(name, {
      en: "this is not a whole PNG or JPEG. Save the picture again as one of those.",
      ja: "PNGかJPEGの画像として読めません。どちらかの形式で保存し直してください。",
    });
  if (!isPictureTooLarge(picture)) return picture;
  throw createFileRefusal(name, {
    en: `the picture is ${picture.width} × ${picture.height} pixels. Reduce it to ${MAX_PICTURE_SIDE_PIXELS} a side or fewer.`,
    ja: `画像が大きすぎます（${picture.width}×${picture.height}ピクセル）。縦横とも${MAX_PICTURE_SIDE_PIXELS}ピクセル以下に縮小してください。`,
  });
}

function isPictureTooLarge({ width, height }: PictureInfo): boolean {
  return Math.max(width, height) > MAX_PICTURE_SIDE_PIXELS;
}

function parsePngInfo(bytes: Buffer): PictureInfo | undefined {
  if (bytes.toString("latin1", 0, 8) !== "\x89PNG\r\n\x1a\n") return undefined;
  const picture = { type: "png", width: bytes.readUInt32BE(16), height: bytes.readUInt32BE(20) } as const;
  if (!isPictureTooLarge(picture)) decodePng(bytes);
  return picture;
}

/** The start-of-frame markers of the kinds of JPEG that a PDF can hold: baseline, extended and progressive. */
const JPEG_FRAME_MARKERS = [0xffc0, 0xffc1, 0xffc2];

function parseJpegInfo(bytes: Buffer): PictureInfo | undefined {
  // A whole JPEG begins with the marker FFD8 and holds the end marker FFD9.
  if (bytes.readUInt16BE(0) !== 0xffd8 || !bytes.includes(Buffer.from([0xff, 0xd9]))) return undefined;
  // Skip from segment to segment until the frame header, which holds the size.
  let offset = 2;
  let isOnItsSide = false;
  while (!JPEG_FRAME_MARKERS.includes(bytes.readUInt16BE(offset))) {
    const end = offset + 2 + bytes.readUInt16BE(offset + 2);
    isOnItsSide ||= hasQuarterTurnInExif(bytes.subarray(offset + 4, end));
    offset = end;
  }
  const height = bytes.readUInt16BE(offset + 5);
  const width = bytes.readUInt16BE(offset + 7);
  return isOnItsSide ? { type: "jpg", height: width, width: height } : { type: "jpg", height, width };
}

const EXIF_HEADER = "Exif\0\0";
const EXIF_ORIENTATION_TAG = 0x0112;
const EXIF_ENTRY_BYTES = 12;

/**
 * Tells whether a JPEG's segment says to turn the picture by a quarter, as a photo from a phone often does. Browsers and
 * the PDF library obey that, so the picture is shown with its width and height swapped.
 */
function hasQuarterTurnInExif(segment: Buffer): boolean {
  if (segment.toString("latin1", 0, EXIF_HEADER.length) !== EXIF_HEADER) return false;
  const exif = new DataView(
    segment.buffer,
    segment.byteOffset + EXIF_HEADER.length,
    segment.length - EXIF_HEADER.length,
  );
  try {
    const isLittleEndian = String.fromCharCode(exif.getUint8(0)) === "I";
    const directory = exif.getUint32(4, isLittleEndian);
    for (let index = 0; index < exif.getUint16(directory, isLittleEndian); index++) {
      const entry = directory + 2 + index * EXIF_ENTRY_BYTES;
      if (exif.getUint16(entry, isLittleEndian) === EXIF_ORIENTATION_TAG)
        return [5, 6, 7, 8].includes(exif.getUint16(entry + 8, isLittleEndian));
    }
  } catch {
    // Damaged EXIF data leaves the picture usable, and unturned.
  }
  return false;
}
