import { expect, test } from 'vitest';
import { InputError } from '../../src/index.js';
import { failureText, logText } from '../../src/report/log-text.js';
import { failureOf } from '../../src/support/errors.js';

test('an error has the lines that its code asked for, and no others', () => {
  const error = new InputError('any', ['first\nLEAK', 'second'], { remedy: ['Do this.', 'Or\nthat.'] });
  expect(error).toMatchObject({ message: 'first\nLEAK\nsecond', remedy: 'Do this.\nOr\nthat.' });
  expect(failureText(failureOf(error))).toBe('error: first\\u000aLEAK\n  second\nDo this.\nOr\\u000athat.');
});

test('a name that stands first in its line is no command', () => {
  expect(logText('::a::\n \u00a0\u3000:::b::\nc ###[d] ##vso[e]')).toBe(
    ': :a::\n \u00a0\u3000: ::b::\nc ### [d] ##vso [e]',
  );
});
