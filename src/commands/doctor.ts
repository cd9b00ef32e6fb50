import * as Flags from '@oclif/core/flags'
import {SchedCommand} from '../cli/command.js'
import {type Diagnosis, diagnose} from '../operations/doctor/doctor.js'
import {describeDiagnosis} from '../output/health.js'

export default class Doctor extends SchedCommand {
  static override summary = 'Look for whatever would keep tasks from running, and name the fixes'
  static override description = 'It exits with 1 when a finding is an error.'
  static override examples = ['sched doctor', 'sched doctor --live']
  static override flags = {
    live: Flags.boolean({description: 'Also have the real scheduler run a probe; it calls no model'}),
  }

  async run(): Promise<Diagnosis> {
    const {live} = (await this.parse(Doctor)).flags
    const diagnosis = await diagnose(this.workspace, {live, signal: live ? this.interruption() : undefined})
    this.fail(!diagnosis.healthy)
    return this.answer(diagnosis, describeDiagnosis)
  }
}
