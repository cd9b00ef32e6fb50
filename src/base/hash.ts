/** FNV-1a, for names and jitter. Loading `node:crypto` would cost every wake-up more than its whole decision. */
export function hash(text: string): number {
  let value = 0x811c9dc5
  for (const byte of Buffer.from(text)) value = Math.imul(value ^ byte, 0x01000193)
  return value >>> 0
}

export function shortHash(text: string): string {
  return hash(text).toString(16).padStart(8, '0')
}

export function randomHex(length: number): string {
  return Array.from({length}, () => Math.floor(Math.random() * 16).toString(16)).join('')
}
