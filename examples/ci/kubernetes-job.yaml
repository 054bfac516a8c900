# Spreads lab.yaml over three pods. Never run on a cluster.
# The claim is ReadWriteMany and holds lab.yaml and a project with gnsi-conformance installed.
# When the Job is complete, run there: npx gnsi-conformance merge shards/*/report.json --out reports
apiVersion: batch/v1
kind: Job
metadata:
  name: gnsi-conformance
spec:
  completionMode: Indexed
  completions: 3
  parallelism: 3
  backoffLimitPerIndex: 0
  template:
    spec:
      restartPolicy: Never
      # Time to undo after SIGTERM.
      terminationGracePeriodSeconds: 300
      containers:
        - name: shard
          image: node:22
          workingDir: /lab
          command: [sh, -c]
          # Kubernetes counts from 0, and reads $$ as $. exec lets the signal reach the suite.
          args:
            - >-
              shard=$$((JOB_COMPLETION_INDEX + 1));
              exec node_modules/.bin/gnsi-conformance run lab.yaml --shard "$shard/3" --out "shards/$shard"
          env:
            # The journals have to outlive the pod.
            - { name: GNSI_CONFORMANCE_STATE_DIR, value: /lab/state }
          envFrom:
            - secretRef: { name: lab-passwords }
          volumeMounts:
            - { name: lab, mountPath: /lab }
      volumes:
        - name: lab
          persistentVolumeClaim: { claimName: lab }
