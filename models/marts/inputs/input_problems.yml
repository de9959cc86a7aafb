models:
  - name: input_problems
    description: One row per problem in the inputs. An error stops the build; a warning does not.
    config:
      tags: replan
    columns:
      - name: severity
        data_type: string
        description: "`error` or `warning`."
      - name: input
        data_type: string
        description: The input table, such as `sales`.
      - name: row
        quote: true
        data_type: bigint
        description: The row as a spreadsheet numbers it, if one row is at fault.
      - name: column
        quote: true
        data_type: string
        description: The column at fault.
      - name: value
        data_type: string
        description: The cell's content.
      - name: message
        data_type: string
        description: The file, the place, the fault and the remedy.
        data_tests:
          - unique
