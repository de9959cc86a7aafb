{{ config(post_hook="{{ sellthrough.add_to_record(this) }}") }}

-- A build that stops early never gets here, and leaves the record as it was.
-- depends_on: {{ ref('sellthrough__history_copies') }}, {{ ref('int_sellthrough__depth_errors') }}
-- depends_on: {{ ref('int_sellthrough__stock_position') }}, {{ ref('raw_sellthrough__shopify_listing') }}
-- depends_on: {{ ref('raw_sellthrough__woocommerce_ids') }}
-- depends_on: {{ ref('sellthrough__forecast_noise') }}, {{ ref('sellthrough__build_record') }}
select
    'history' as step,
    *,
    cast(null as string) as checksum,
    cast(null as string) as failed_tests
from {{ ref('int_sellthrough__build_state') }}
