# Deploy from this folder with `prefect deploy --all`. docs/deploying.md explains each entry.
# HEADWAY_STUDIES is the folder of study files as the workers see it, and HEADWAY_STORE the store.
name: headway
pull: [] # Headway is installed on the workers, so there is no code to fetch

definitions:
  work_pool: &pool
    name: headway

deployments:
  - name: monthly-refresh
    description: Fetches the newest month of BTS On-Time, and says so if the slots study is stale.
    entrypoint: headway.flows.deployed.refresh_inputs
    work_pool: *pool
    schedules:
      - cron: "0 5 20 * *"
    parameters: &slots
      study: "{{ $HEADWAY_STUDIES }}/slots-newest.yaml"
      store: "{{ $HEADWAY_STORE }}"

  - name: on-new-data
    description: Runs the slots study when its data has changed.
    entrypoint: headway.flows.deployed.run_study
    work_pool: *pool
    concurrency_limit: 1
    triggers:
      - expect: [headway.inputs.changed]
        match:
          prefect.resource.id: headway.study.slots-newest
    parameters: *slots

  - name: nightly
    description: Runs the shuttle study. A night on which nothing changed publishes nothing.
    entrypoint: headway.flows.deployed.run_study
    work_pool: *pool
    concurrency_limit: 1
    schedules:
      - cron: "0 2 * * *"
    parameters: &shuttle
      study: "{{ $HEADWAY_STUDIES }}/shuttle/study.yaml"
      store: "{{ $HEADWAY_STORE }}"

  - name: what-if
    description: Runs the shuttle study over a grid that is typed into the run's form.
    entrypoint: headway.flows.forms.shuttle
    work_pool: *pool
    parameters:
      <<: *shuttle
      grid:
        max_headway_minutes: [6, 8, 12]
