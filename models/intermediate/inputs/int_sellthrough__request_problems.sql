with requests as (
    select * from {{ ref('int_sellthrough__requests') }}
),

priced as (
    select
        requests.*,
        coalesce(markets.price_decimals, money.price_decimals) as price_decimals
    from requests
    cross join {{ ref('int_sellthrough__currency') }} as money
    left join {{ ref('int_sellthrough__markets') }} as markets on requests.location_id = markets.location_id
),

-- A row may name many locations.
rows_of_levers as (
    select
        event_id,
        input,
        source_row,
        product_id,
        sum(stock_units) as stock_units,
        min(has_exited) as has_exited,
        count(distinct exchange_rate) as count_currencies,
        min(keeps_out) != max(keeps_out) as is_partly_full_price
    from requests
    where lever != 'exclusions'
    group by event_id, input, source_row, product_id
),

pairs as (
    select
        own.*,
        case when other.input = 'price_reviews' then 'the reviewed workbook' else other.input end as other_input,
        other.source_row as other_row,
        case
            when other.keeps_out then 'keeps it, or its style, off sale'
            when own.lever = 'overrides' and own.stock_id = other.stock_id then 'gives it a price too'
            else 'gives its style another depth'
        end as clash
    from requests as own
    inner join requests as other on own.event_id = other.event_id and own.item_id = other.item_id
    where
        not own.keeps_out
        and (own.input != other.input or own.source_row != other.source_row)
        and (
            other.keeps_out
            or (
                own.lever = other.lever
                and (own.input > other.input or (own.input = other.input and own.source_row > other.source_row))
                and case
                    when own.stock_id = other.stock_id and own.lever = 'overrides' then true
                    -- Prices of different sizes seldom come to exactly one depth.
                    else abs(own.depth - other.depth) > case when own.lever = 'overrides' then 0.02 else 0 end
                end
            )
        )
)

select distinct
    {{ problem('error', 'overrides', 'price', 'product_id',
        "'The row names locations in several currencies. Give it a price_zone or a location_id.'") }}
from rows_of_levers
where input = 'overrides' and count_currencies > 1

union all

select distinct
    {{ problem('error', 'overrides', 'price', 'product_id',
        "'This is a markdown in only some of the locations that the row names. Give it a price_zone or a location_id.'") }}
from rows_of_levers
where input = 'overrides' and is_partly_full_price and count_currencies = 1

union all

{% for lever, id in [('inclusions', 'product_id'), ('overrides', 'product_id'), ('price_reviews', 'Product')] %}
select distinct
    {{ problem('error', lever, id, 'product_id',
        "'Row ' || other_row || ' of ' || other_input || ' ' || clash || '. Remove one of the two rows.'") }}
from pairs
where input = '{{ lever }}'

union all

select distinct
    {{ problem('warning', lever, id, 'product_id', "'The product has no stock, so it is left out.'") }}
from rows_of_levers
where input = '{{ lever }}' and stock_units = 0

union all

select distinct
    {{ problem('warning', lever, id, 'product_id',
        "'Its exit_date is before ' || event_id || ' starts, so it is left out. Move that date to put it on sale.'") }}
from rows_of_levers
where input = '{{ lever }}' and stock_units > 0 and has_exited

union all
{% endfor %}

{% for lever in ['inclusions', 'overrides'] %}
select distinct
    {{ problem('error', lever, 'price_zone', 'requests.product_id',
        "'The row names no zone, and row ' || exclusions.source_row || ' of exclusions keeps ' || exclusions.price_zone
        || ' off sale. Name the zones that it is meant for.'", 'requests.source_row') }}
from requests
inner join {{ ref('stg_sellthrough__exclusions') }} as exclusions
    on
        requests.price_zone = exclusions.price_zone
        and requests.event_id = coalesce(exclusions.event_id, requests.event_id)
where
    requests.input = '{{ lever }}'
    and not requests.keeps_out
    and not requests.names_a_place
    and coalesce(exclusions.product_id, exclusions.product_group) is null

union all
{% endfor %}

{% for lever, column in [('overrides', 'price'), ('price_reviews', 'New price')] %}
select distinct
    {{ problem('error', lever, column, 'price',
        "'A markdown lies below the full price, in whole coins. Correct it, or the var price_decimals.'") }}
from priced as requests
where
    requests.input = '{{ lever }}'
    and (
        requests.depth < 0
        or (requests.depth > 0 and abs(requests.price - round(requests.price / {{ coin() }}) * {{ coin() }}) > 1e-6)
    )
{% if not loop.last %}

union all
{% endif %}
{% endfor %}
