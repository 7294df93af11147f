version: 1
reporting: checks-v1
policy:
  pullRequests: collaborators
tasks:
  - $if: 'tasks_for == "github-pull-request"'
    then:
      taskQueueId: proj-app/linux
      payload: {}
      metadata: { name: test }
  - $if: 'tasks_for == "github-push" && event.ref == "refs/heads/main"'
    then:
      taskQueueId: proj-app/linux
      routes: ['index.project.app.revision.${event.after}']
      payload: {}
      metadata: { name: build }
