import { expect, it } from 'vitest';
import { mentionsUs } from '../../../../lib/domain/github/answering/summons.ts';
import { inert } from '../../../../lib/domain/github/inert-text.ts';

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

it("an issue's title mentions no one, closes nothing and skips no check once it is ours", () => {
  expect(inert('Typo, closes #1 @org/all [skip ci] [x]').replaceAll('\u200b', '_')).toBe(
    'Typo, closes #_1 @_org/all [_skip ci] [x]',
  );
});
