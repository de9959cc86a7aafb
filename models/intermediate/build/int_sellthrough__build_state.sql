with notes as (
    {% for name in input_names() %}
    select
        '{{ name }}' as input,
        message as version,
        problem_value as reading
    from {{ ref('raw_sellthrough__' ~ name) }}
    where severity = 'version'
    {% if not loop.last %}
    union all
    {% endif %}
    {% endfor %}
),

-- All that the history takes from the ledger: the runs that the sales reach, and the full prices that it corrects.
past_runs as (
    select concat_ws(' ', event_id, start_day, least(end_day, last_day), least(last_price_day, last_day)) as fact
    from {{ ref('int_sellthrough__published_events') }}
    where is_standing and start_day <= last_day

    union all

    select stock_id || ' ' || full_price as fact
    from {{ ref('int_sellthrough__catalogue_prices') }}
    where full_price != listed_full_price

    union all

    select stock_id || ' ' || counted_units as fact
    from {{ ref('int_sellthrough__checked_products') }}
    where counted_units is not null
),

versions as (
    select * from notes

    union all

    select
        'past_runs' as input,
        cast(coalesce({{ checksum(['fact']) }}, 0) as string) as version,
        null as reading
    from past_runs

    union all

    select
        'ledger' as input,
        cast(coalesce(max(file_number), 0) as string) as version,
        null as reading
    from {{ ref('raw_sellthrough__ledger') }}
),

-- A version is a hash of an input's content. A reading differs each time that the input is read.
as_json as (
    select
        '{' || concat_ws(
            ', ',
            {% for name in input_names() + ['past_runs', 'ledger'] %}
            max(case when input = '{{ name }}' then '"{{ name }}": "' || version || '"' end){{ ',' if not loop.last }}
            {% endfor %}
        ) || '}' as versions,
        max(case when input = 'products' then reading end)
        || max(case when input = 'sales' then reading end)
        || max(case when input = 'prices' then reading end)
        || max(case when input = 'locations' then reading end) as readings
    from versions
)

select
    given.settings,
    as_json.versions,
    as_json.readings
from {{ ref('sellthrough__settings') }} as given
cross join as_json
