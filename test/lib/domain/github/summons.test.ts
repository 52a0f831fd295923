import { expect, it } from 'vitest';
import { mentionsUs } from '../../../../lib/domain/github/answering/summons.ts';

it.each([
  ['@cirrata fix it', true],
  ['Could you, @Cirrata.', true],
  ['```\nlog\n```\n@cirrata look', true],
  ['Ask @cirrata-bot, @cirrata/team or arm@cirrata.invalid', false],
  ['> @cirrata fix it\n\nWhy?', false],
  ['Write `@cirrata`, or\n~~~\n@cirrata\n~~~ <!-- @cirrata -->', false],
])('%j is a mention: %s', (text, expected) => {
  expect(mentionsUs(text)).toBe(expected);
});
