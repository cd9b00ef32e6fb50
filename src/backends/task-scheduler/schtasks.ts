import {isWindows, systemProgram} from '../../base/programs.js'
import {runTool, type ToolResult} from '../../base/tool.js'

/** It writes UTF-16 or the OEM code page. Node cannot read the latter, so its bytes beyond ASCII become `?`. */
export async function schtasks(...args: string[]): Promise<ToolResult> {
  const program = isWindows ? systemProgram('schtasks.exe') : 'schtasks'
  const result = await runTool(program, args, {encoding: 'latin1'})
  return {...result, stdout: decode(result.stdout), complaint: decode(result.complaint).trim()}
}

function decode(bytes: string): string {
  return bytes.includes('\0') ? Buffer.from(bytes, 'latin1').toString('utf16le') : bytes.replace(/[\x80-\xff]/g, '?')
}
