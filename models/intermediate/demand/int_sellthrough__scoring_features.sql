{{ config(post_hook="{{ sellthrough.add_later_batches(this) }}") }}

{{ scoring_rows(0) }}
