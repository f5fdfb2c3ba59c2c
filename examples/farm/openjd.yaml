specificationVersion: jobtemplate-2023-09
name: Tetra render
description: |
  Renders a shader in shards, then joins them into one video. Every worker must see the output folder.

    openjd run examples/farm/openjd.yaml -p Shader=shader.glsl -p OutputFolder=out -p Shards=8

parameterDefinitions:
  - name: Shader
    type: PATH
    objectType: FILE
    dataFlow: IN
    description: The shader. Its textures and includes are found beside it.
  - name: OutputFolder
    type: PATH
    objectType: DIRECTORY
    dataFlow: INOUT
  - name: OutputName
    type: STRING
    default: "{name}.mp4"
    description: A video, an animation or numbered frames such as frame-####.png. {name} is the shader's name.
  - name: Size
    type: STRING
    default: 1920x1080
  - name: Fps
    type: STRING
    default: "60"
  - name: Frames
    type: STRING
    default: 0..599
    description: The first and the last frame.
  - name: Samples
    type: INT
    minValue: 1
    default: 1
  - name: Shards
    type: INT
    minValue: 1
    maxValue: 1024
    default: 8
  - name: Tetra
    type: STRING
    default: tetra
    description: The command, or its path on the workers.

steps:
  - name: Render
    parameterSpace:
      taskParameterDefinitions:
        - name: Shard
          type: INT
          range: "1-{{Param.Shards}}"
    hostRequirements:
      attributes:
        - name: attr.worker.os.family
          anyOf: [linux, macos]
    script:
      actions:
        onRun:
          # A template cannot subtract, and shards count from 0. Parameters reach the shell as arguments only.
          command: sh
          args:
            - -c
            - 'shard=$(($1 - 1))/$2; shift 2; exec "$@" --shard "$shard"'
            - sh
            - "{{Task.Param.Shard}}"
            - "{{Param.Shards}}"
            - "{{Param.Tetra}}"
            - render
            - "{{Param.Shader}}"
            - "--output={{Param.OutputFolder}}/{{Param.OutputName}}"
            - "--size={{Param.Size}}"
            - "--fps={{Param.Fps}}"
            - "--frames={{Param.Frames}}"
            - "--samples={{Param.Samples}}"
            - --resume
            # The join runs only if every shard succeeds. It writes the video, and then fails for such errors.
            - --allow-pixel-errors
          cancelation:
            mode: NOTIFY_THEN_TERMINATE
            notifyPeriodInSeconds: 5

  - name: Join
    dependencies:
      - dependsOn: Render
    script:
      actions:
        onRun:
          command: "{{Param.Tetra}}"
          args:
            - render
            - "{{Param.Shader}}"
            - "--output={{Param.OutputFolder}}/{{Param.OutputName}}"
            - "--size={{Param.Size}}"
            - "--fps={{Param.Fps}}"
            - "--frames={{Param.Frames}}"
            - "--samples={{Param.Samples}}"
            - --resume
