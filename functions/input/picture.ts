import { refuseFile } from "./fault.ts";
import { type InputFile } from "./file.ts";
import { decodePng } from "./png.ts";

export const PICTURE_TYPES = ["png", "jpg"] as const;

export interface Picture {
  type: (typeof PICTURE_TYPES)[number];
  width: number;
  height: number;
}

const MOST_PIXELS_A_SIDE = 2000;

/** By content. All of a PNG is tried, because the PDF library would meet damage only while it prints. */
export function readPicture({ name, bytes }: InputFile): Picture {
  let picture: Picture | undefined;
  try {
    picture = pngIn(Buffer.from(bytes)) ?? jpegIn(Buffer.from(bytes));
  } catch {
    picture = undefined;
  }
  if (!picture?.width || !picture.height)
    throw refuseFile(name, {
      en: "this is not a whole PNG or JPEG. Save the picture again as one of those.",
      ja: "PNGかJPEGの画像として読めません。どちらかの形式で保存し直してください。",
    });
  if (!isTooLarge(picture)) return picture;
  throw refuseFile(name, {
    en: `the picture is ${picture.width} × ${picture.height} pixels. Reduce it to ${MOST_PIXELS_A_SIDE} a side or fewer.`,
    ja: `画像が大きすぎます（${picture.width}×${picture.height}ピクセル）。縦横とも${MOST_PIXELS_A_SIDE}ピクセル以下に縮小してください。`,
  });
}

function isTooLarge({ width, height }: Picture): boolean {
  return Math.max(width, height) > MOST_PIXELS_A_SIDE;
}

function pngIn(bytes: Buffer): Picture | undefined {
  if (bytes.toString("latin1", 0, 8) !== "\x89PNG\r\n\x1a\n") return undefined;
  const picture = { type: "png", width: bytes.readUInt32BE(16), height: bytes.readUInt32BE(20) } as const;
  if (!isTooLarge(picture)) decodePng(bytes);
  return picture;
}

/** The frames that a PDF can hold: baseline, extended and progressive. */
const JPEG_FRAMES = [0xffc0, 0xffc1, 0xffc2];

function jpegIn(bytes: Buffer): Picture | undefined {
  if (bytes.readUInt16BE(0) !== 0xffd8 || !bytes.includes(Buffer.from([0xff, 0xd9]))) return undefined;
  let at = 2;
  while (!JPEG_FRAMES.includes(bytes.readUInt16BE(at))) at += 2 + bytes.readUInt16BE(at + 2);
  return { type: "jpg", height: bytes.readUInt16BE(at + 5), width: bytes.readUInt16BE(at + 7) };
}
