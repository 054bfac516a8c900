import { expect, test } from 'vitest';
import { inModule, namespaceOf, Xml, xmlOf } from './xml.js';

test('elements are found by namespace, whatever their prefix', () => {
  const data = Xml.parse(
    `<data xmlns:p="${namespaceOf('one')}"><p:a><p:b>1</p:b><b>2</b></p:a><a xmlns="${namespaceOf('two')}"/></data>`,
  );
  expect(data.of('one').texts('a', 'b')).toEqual(['1']);
  expect(data.of('three').at('a').exists).toBe(false);
});

test('text that looks like markup stays text', () => {
  const text = xmlOf({ data: inModule('one', { a: ['</a><b>&amp;"', Buffer.of(255)] }) });
  expect(Xml.parse(text).of('one').texts('a')).toEqual(['</a><b>&amp;"', '/w==']);
});

test.for([
  ['<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', 'document type'],
  ['<!DOCTYPE a><a/>', 'document type'],
  ['<a><b></a>', 'not well-formed'],
  [`${'<a>'.repeat(65)}${'</a>'.repeat(65)}`, 'nested more than 64 deep'],
  [`<a>${'<b></b>'.repeat(200_001)}</a>`, 'more than 200000 elements'],
] as const)('case %# is refused', ([text, reason]) => {
  expect(() => Xml.parse(text)).toThrow(reason);
});
