import {StringDecoder} from 'node:string_decoder'
import type {Mask} from './mask.js'

/** Takes a child's output as it comes, and holds on to a bounded part of it. */
export interface Capture {
  push(chunk: Buffer): void
  end(): {text: string; droppedBytes: number}
}

/** Keeps the first `limit` bytes, masked. */
export function captureHead(limit: number, mask: Mask, onText?: (text: string) => void): Capture {
  const decoder = new StringDecoder()
  const masking = mask.stream()
  let [text, seen] = ['', 0]
  const keep = (more: string): void => {
    text += more
    if (more) onText?.(more)
  }
  return {
    push(chunk) {
      if (seen < limit) keep(masking.push(decoder.write(chunk.subarray(0, limit - seen))))
      seen += chunk.length
    },
    end() {
      // What is held back at a cut may be half a secret.
      if (seen <= limit) keep(masking.push(decoder.end()) + masking.flush())
      return {text, droppedBytes: Math.max(0, seen - limit)}
    },
  }
}

/** Hands on whole lines, and drops those longer than `limit` bytes. */
export function captureLines(limit: number, onLine: (line: string) => void): Capture {
  let parts: Buffer[] = []
  let [length, droppedBytes] = [0, 0]
  const add = (part: Buffer): void => {
    length += part.length
    if (length > limit) parts = []
    else parts.push(part)
  }
  const finishLine = (): void => {
    if (length > limit) droppedBytes += length
    else if (length > 0) onLine(Buffer.concat(parts).toString())
    parts = []
    length = 0
  }
  return {
    push(chunk) {
      let start = 0
      for (let end = chunk.indexOf(0x0a); end >= 0; end = chunk.indexOf(0x0a, start)) {
        add(chunk.subarray(start, end))
        finishLine()
        start = end + 1
      }
      add(chunk.subarray(start))
    },
    end() {
      finishLine()
      return {text: '', droppedBytes}
    },
  }
}
