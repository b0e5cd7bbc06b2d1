// With the u flag, a surrogate that is half of a pair is no match.
const loneSurrogate = /([\ud800-\udfff])/u;

/** Tells whether UTF-8 can hold a text. Encoders turn each lone surrogate into U+FFFD, which would make two names one. */
export const isWellFormed = (text: string): boolean => !loneSurrogate.test(text);

/** Encodes a text as UTF-8, and a lone surrogate as the three bytes of its code point (WTF-8). */
export function bytesOf(text: string): Uint8Array<ArrayBuffer> {
  const encoder = new TextEncoder();
  if (isWellFormed(text)) return encoder.encode(text);
  const parts = text.split(loneSurrogate).flatMap((part) => {
    if (isWellFormed(part)) return [...encoder.encode(part)];
    const unit = part.charCodeAt(0);
    return [0xed, 0x80 | ((unit >> 6) & 0x3f), 0x80 | (unit & 0x3f)];
  });
  return new Uint8Array(parts);
}
