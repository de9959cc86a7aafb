with requests as (
    select * from {{ ref('int_sellthrough__requests') }}
),

pairs as (
    select
        own.*,
        other.lever as other_lever,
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
                and own.source_row > other.source_row
                and case
                    when own.product_id = other.product_id then own.lever = 'overrides'
                    -- Prices of different sizes seldom come to exactly one depth.
                    else abs(own.depth - other.depth) > case when own.lever = 'overrides' then 0.02 else 0 end
                end
            )
        )
)

{% for lever in ['inclusions', 'overrides'] %}
select distinct
    {{ problem('error', lever, 'product_id', 'product_id',
        "'Row ' || other_row || ' of ' || other_lever || ' ' || clash || '. Remove one of the two rows.'") }}
from pairs
where lever = '{{ lever }}'

union all

select distinct
    {{ problem('warning', lever, 'product_id', 'product_id', "'The product has no stock, so it is left out.'") }}
from requests
where lever = '{{ lever }}' and stock_units = 0

union all

select distinct
    {{ problem('warning', lever, 'product_id', 'product_id',
        "'Its exit_date is before ' || event_id || ' starts, so it is left out. Move that date to put it on sale.'") }}
from requests
where lever = '{{ lever }}' and stock_units > 0 and has_exited

union all
{% endfor %}

select distinct
    {{ problem('error', 'overrides', 'price', 'price',
        "'A markdown lies below the full price, in whole coins. Correct it, or the var price_decimals.'") }}
from requests
cross join {{ ref('int_sellthrough__currency') }}
where
    requests.lever = 'overrides'
    and (
        requests.depth < 0
        or (requests.depth > 0 and abs(requests.price - round(requests.price / {{ coin() }}) * {{ coin() }}) > 1e-6)
    )
