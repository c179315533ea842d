// Names and contents that look like the syntax of a transcript. There are few, so that near twins do meet.
import fc from 'fast-check'

export const name = fc.constantFrom(
  ...[
    'a',
    'b',
    'a (executable)',
    'a -> b',
    '"a"',
    'a --',
    '-- a',
    'a\n',
    'a --\n-- b',
    ' a',
    'a ',
    'a\\',
    'é',
    '\\n',
    '$ a',
  ],
)

const line = fc.constantFrom(
  ...[
    '',
    'a',
    '$ a',
    '$',
    '-- a --',
    '-- b --',
    '-- a/ --',
    '[stderr]',
    '[exit 1]',
    '[signal SIGTERM]',
    '[no final newline]',
  ].flatMap((text) => [text, `\\${text}`]),
  '\\\\[stderr]',
  '[stderr]\r',
)

export const content = fc.array(line, { maxLength: 3 }).map((lines) => lines.join('\n'))
