import { SHORTEST_TELLING_VALUE } from '../../../lib/domain/secrets/schema.ts';

/** Holds a 4096-bit RSA key. A larger value gets fewer encodings, more thinly indexed. */
export const LARGE_VALUE_CHARACTERS = 4 * 1024;

const NOT_ASCII = /[\u0080-\uffff]/g;
/** What Go's and .NET's JSON writers escape besides. */
const ESCAPED_BY_GO = /[<>&\u2028\u2029]/g;
const ESCAPED_BY_DOTNET = /[<>&'+`\u0080-\uffff]/g;

/** The value itself, and how it looks when its bytes are read one to a character. */
export function plainSpellings(value: string): string[] {
  return withMisreadings([value, value.trim()]);
}

/** What everyday tools turn the value into. */
export function encodedSpellings(value: string): string[] {
  if (value.trim().length < SHORTEST_TELLING_VALUE) return [];
  if (value.length > LARGE_VALUE_CHARACTERS) return commonEncodings(value.trim().toWellFormed());
  const forms = [...new Set([value, value.trim()])].map((form) => form.toWellFormed());
  const encodings = [asJson, asUrl, asBase64, asHex, asShell, asUtf16];
  return withMisreadings(forms.flatMap((form) => encodings.flatMap((encode) => encode(form))));
}

function commonEncodings(value: string): string[] {
  const json = JSON.stringify(value).slice(1, -1);
  const others = [encodeURIComponent(value), ...inBase64(value, true), ...asHex(value)];
  return withMisreadings([json, ...others]);
}

function isAscii(text: string): boolean {
  return Buffer.byteLength(text) === text.length;
}

function withMisreadings(spellings: string[]): string[] {
  const misread = spellings
    .filter((spelling) => !isAscii(spelling))
    .map((spelling) => Buffer.from(spelling).toString('latin1'));
  return [...new Set([...spellings, ...misread])];
}

function asJson(value: string): string[] {
  const escaped = (text: string): string => JSON.stringify(text).slice(1, -1);
  const digits = (character: string): string =>
    character.charCodeAt(0).toString(16).padStart(4, '0');
  const plain = escaped(value);
  const ascii = plain.replace(NOT_ASCII, (character) => `\\u${digits(character)}`);
  const once = [
    plain,
    ascii,
    plain.replaceAll('/', '\\/'),
    ascii.replaceAll('/', '\\/'),
    plain.replace(ESCAPED_BY_GO, (character) => `\\u${digits(character)}`),
    plain.replace(ESCAPED_BY_DOTNET, (character) => `\\u${digits(character).toUpperCase()}`),
  ];
  return [...once, escaped(plain), escaped(ascii)];
}

function asUrl(value: string): string[] {
  const component = encodeURIComponent(value);
  const strict = component.replace(
    /[!'()*]/g,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`,
  );
  const upperCase = new Set([
    component,
    encodeURI(value),
    new URLSearchParams({ '': value }).toString().slice(1),
    strict,
    strict.replaceAll('%2F', '/'),
    strict.replaceAll('%20', '+'),
  ]);
  return [...upperCase].flatMap((text) => [
    text,
    text.replace(/%[0-9A-F]{2}/g, (code) => code.toLowerCase()),
  ]);
}

function asBase64(value: string): string[] {
  const atTheEnd = [value, `${value}\n`].flatMap((text) => inBase64(text, false));
  return [...inBase64(value, true), ...atTheEnd];
}

/** The letters depend on where in a group of three bytes the value starts, and on what follows. */
function inBase64(value: string, isFollowed: boolean): string[] {
  const lettersOf = (bytes: number): number => (bytes * 4) / 3;
  return [0, 1, 2].flatMap((bytesBefore) => {
    const bytes = Buffer.from('\0'.repeat(bytesBefore) + value);
    const start = Math.ceil(lettersOf(bytesBefore));
    const end = isFollowed ? Math.floor(lettersOf(bytes.length)) : undefined;
    return [bytes.toString('base64'), bytes.toString('base64url')].map((text) =>
      text.slice(start, end),
    );
  });
}

function asHex(value: string): string[] {
  const hex = Buffer.from(value).toString('hex');
  return [hex, hex.toUpperCase()];
}

function asShell(value: string): string[] {
  return [
    value.replaceAll("'", "'\\''"),
    value.replaceAll("'", `'"'"'`),
    value.replace(/["$`\\]/g, '\\$&'),
    value.replace(/[ !"$&'()*,;<>?[\\\]^`{|}]/g, '\\$&'),
  ];
}

/** ASCII needs no spelling for this, as matching passes over the zero bytes. */
function asUtf16(value: string): string[] {
  return isAscii(value) ? [] : [Buffer.from(value, 'utf16le').toString('latin1')];
}
