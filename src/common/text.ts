// Controls, line separators, the overrides that reverse text (a classic way to disguise an
// extension) and halves of surrogate pairs, which no encoding can carry.
const unprintable = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufeff]/gu;

/** Normalising takes time by the square of a run of combining marks. No script has more than 30 (UAX #15). */
function composed(text: string): string {
  return text.replace(/(\p{M}{30})\p{M}+/gu, '$1').normalize('NFC');
}

/** One line of a person's text, as it is stored. */
export function cleanLine(text: string): string {
  return composed(text.replace(unprintable, '')).trim();
}

/** Like `cleanLine`, but line breaks and tabs stay. */
export function cleanParagraphs(text: string): string {
  const printable = text
    .replace(/\r\n?/g, '\n')
    .replace(unprintable, (character) => ('\n\t'.includes(character) ? character : ''));
  return composed(printable).trim();
}

const accents = /[\u0300-\u036f]|[\u0591-\u05bd]|[\u064b-\u065f]/g;
const plainSpelling: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ı: 'i',
  ς: 'σ',
};

/** Text without case or accents, for sorting. It is stored and is part of cursors, so it must not change. */
export function fold(text: string): string {
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(accents, '')
    .replace(/[ßæœøłđıς]/g, (letter) => plainSpelling[letter] ?? letter)
    .normalize('NFC');
}

/** The first `count` code points. */
export function firstCharacters(text: string, count: number): string {
  return text.length <= count ? text : [...text].slice(0, count).join('');
}

/** A client's text, short enough to stand in a message. */
export function excerpt(text: string): string {
  const characters = [...cleanLine(text.slice(0, 600))];
  return characters.length > 255 ? `${characters.slice(0, 255).join('')}…` : characters.join('');
}

export function quote(text: string): string {
  return `"${excerpt(text)}"`;
}

export function isUuid(text: string): boolean {
  return /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/.test(text);
}

/** Also escapes what encodeURIComponent spares but shells, Markdown and RFC 8187 do not. */
export function encodeSegment(text: string): string {
  return encodeURIComponent(text).replace(
    /['()*!]/g,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

/** Such as `image/*`, `application/pdf` or `.docx`. */
export function isTypePattern(text: string): boolean {
  return /^((\.[\w+-]+)+|[a-z]+\/(\*|[\w.+-]+))$/i.test(text);
}

/** For operators, in English. */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}
