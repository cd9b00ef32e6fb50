import type {Job, JobSpec, NativeBackend} from './backend.js'

/** Pure: any backend renders on any system. Each is loaded only when it is asked for. */
export async function renderJob(backend: NativeBackend, spec: JobSpec): Promise<Job> {
  switch (backend) {
    case 'systemd':
      return (await import('./systemd/render.js')).renderSystemd(spec)
    case 'launchd':
      return (await import('./launchd/render.js')).renderLaunchd(spec)
    case 'task-scheduler':
      return (await import('./task-scheduler/render.js')).renderTaskScheduler(spec)
    case 'cron':
      return (await import('./cron/render.js')).renderCron(spec)
  }
}
