with requests as (
    select * from {{ ref('int_sellthrough__requests') }}
),

pairs as (
    select
        own.*,
        case when other.input = 'price_reviews' then 'the reviewed workbook' else other.input end as other_input,
        other.source_row as other_row,
        case
            when other.keeps_out then 'keeps it, or its style, off sale'
            when own.lever = 'overrides' and own.product_id = other.product_id then 'gives it a price too'
            else 'gives its style another depth'
        end as clash
    from requests as own
    inner join requests as other on own.event_id = other.event_id and own.item_id = other.item_id
    where
        not own.keeps_out
        and (
            other.keeps_out
            or (
                own.lever = other.lever
                and (own.input > other.input or (own.input = other.input and own.source_row > other.source_row))
                and case
                    when own.product_id = other.product_id then own.lever = 'overrides'
                    -- Prices of different sizes seldom come to exactly one depth.
                    else abs(own.depth - other.depth) > case when own.lever = 'overrides' then 0.02 else 0 end
                end
            )
        )
)

{% for lever, id in [('inclusions', 'product_id'), ('overrides', 'product_id'), ('price_reviews', 'Product')] %}
select distinct
    {{ problem('error', lever, id, 'product_id',
        "'Row ' || other_row || ' of ' || other_input || ' ' || clash || '. Remove one of the two rows.'") }}
from pairs
where input = '{{ lever }}'

union all

select distinct
    {{ problem('warning', lever, id, 'product_id', "'The product has no stock, so it is left out.'") }}
from requests
where input = '{{ lever }}' and lever != 'exclusions' and stock_units = 0

union all

select distinct
    {{ problem('warning', lever, id, 'product_id',
        "'Its exit_date is before ' || event_id || ' starts, so it is left out. Move that date to put it on sale.'") }}
from requests
where input = '{{ lever }}' and lever != 'exclusions' and stock_units > 0 and has_exited

union all
{% endfor %}

{% for lever, column in [('overrides', 'price'), ('price_reviews', 'New price')] %}
select distinct
    {{ problem('error', lever, column, 'price',
        "'A markdown lies below the full price, in whole coins. Correct it, or the var price_decimals.'") }}
from requests
cross join {{ ref('int_sellthrough__currency') }}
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
