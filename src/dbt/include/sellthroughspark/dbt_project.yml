name: dbt_sellthroughspark
version: "1.0.0"
macro-paths: [macros]
