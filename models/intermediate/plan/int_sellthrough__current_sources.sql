{{ config(materialized='view') }}

{{ input_versions(['products', 'sales']) }}
