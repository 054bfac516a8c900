import { createHmac } from 'node:crypto';
import { expect, test } from 'vitest';
import { knownKeys } from './known-hosts.js';

test('finds plain, hashed and CA entries of one host and port, without revoked keys', () => {
  const salt = Buffer.alloc(20, 1);
  const hashed = `|1|${salt.toString('base64')}|${createHmac('sha1', salt).update('[edge.example]:830').digest('base64')}`;
  const text = [
    'edge.example ssh-ed25519 PORT22',
    'other.example,[edge.example]:830 ssh-ed25519 PLAIN comment',
    `${hashed} ssh-rsa HASHED`,
    '* ssh-rsa STOLEN',
    '*,![edge.example]:830 ssh-rsa EXCLUDED',
    '@revoked * ssh-rsa STOLEN',
    '@cert-authority [*.example]:830 ssh-ed25519 CA',
  ].join('\n');
  expect(knownKeys(text, 'Edge.example', 830)).toEqual({
    hostKeys: ['ssh-ed25519 PLAIN', 'ssh-rsa HASHED'],
    hostCas: ['ssh-ed25519 CA'],
  });
});
