import { expect, test } from 'vitest';
import { withoutCliSecrets, withoutJsonSecrets, withoutXmlSecrets } from './named-secrets.js';
import { Secrets } from './secrets.js';

test.each([
  ['{"oc:password-hashed":"x","password-version":"v1"}', '{"oc:password-hashed":"***","password-version":"v1"}'],
  ['{"key":[{"key-id":1,"config":{"secret-key":77}}]}', '{"key":[{"key-id":1,"config":{"secret-key":"***"}}]}'],
  ['{"secret":{"ten":["a\\"b"]},"name":"n"}', '{"secret":{"ten":["***"]},"name":"n"}'],
  ['{"public-key":"p","private-key":"cut off', '{"public-key":"p","private-key":"***"'],
])('the JSON %s is shown as %s', (text, shown) => {
  expect(withoutJsonSecrets(text)).toBe(shown);
});

test.each([
  [
    '<k:secKey a="b">x</k:secKey><secKeyIndex>1</secKeyIndex>',
    '<k:secKey a="b">***</k:secKey><secKeyIndex>1</secKeyIndex>',
  ],
  ['<password><seven><![CDATA[a<b]]></seven></password>', '<password><seven>***</seven></password>'],
  [
    '<key><secret/><name>n</name><keystring>x</keystring></key>',
    '<key><secret/><name>n</name><keystring>***</keystring></key>',
  ],
])('the XML %s is shown as %s', (text, shown) => {
  expect(withoutXmlSecrets(text)).toBe(shown);
});

test('configuration lines lose their secrets, and a prompt stays', () => {
  const lines = ['username a secret sha512 x', 'tacacs-server key 7 x', 'a:$6$salt$hashhash', 'Password: '];
  expect(withoutCliSecrets(lines.join('\n')).split('\n')).toEqual([
    'username a secret ***',
    'tacacs-server key ***',
    'a:***',
    'Password: ',
  ]);
});

test("a finding loses the device's own secrets, and keeps its prose", () => {
  const secrets = new Secrets();
  expect(secrets.mask('it shows {"secret-key":"x"} and <psk>y</psk>')).toBe(
    'it shows {"secret-key":"***"} and <psk>***</psk>',
  );
  const prose = 'the login of "admin" by password was refused [<name> key]';
  expect(secrets.mask(prose)).toBe(prose);
});
