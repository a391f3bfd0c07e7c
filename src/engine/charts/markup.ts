/** Text that is safe to put in a page or an SVG as it is. Only `markup` makes one, so users' text stays text. */
class Markup {
  constructor(readonly text: string) {}
}

export type { Markup };
export type MarkupContent = Markup | string | number | null | false | undefined | readonly MarkupContent[];

/** Builds markup from a template, and escapes every value that is not itself markup. Null and false give nothing. */
export function markup(literals: TemplateStringsArray, ...values: MarkupContent[]): Markup {
  let text = literals[0] ?? '';
  for (let index = 0; index < values.length; index++)
    text += textOf(values[index]) + (literals[index + 1] ?? '');
  return new Markup(text);
}

/**
 * Marks text as safe, with no escaping. It is only for text that `markup` made earlier, and for the project's own
 * styles and scripts.
 */
export function trusted(text: string): Markup {
  return new Markup(text);
}

function textOf(value: MarkupContent): string {
  if (value instanceof Markup) return value.text;
  if (value === null || value === undefined || value === false) return '';
  if (typeof value === 'object') return value.map(textOf).join('');
  if (typeof value === 'number') return String(value);
  // XML has no way to write most control characters.
  return value.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`).replace(/\p{Cc}/gu, ' ');
}
