-- The shop's own prices today. Where an alert doubts those of the catalogue, the last published week's stand in.
with timeline as (
    select * from {{ ref('int_sellthrough__timeline') }}
),

last_sold as (
    select * from {{ ref('int_sellthrough__sold_prices') }}
    where to_day = {{ forever() }}
),

recorded as (
    select recorded.*
    from {{ ref('int_sellthrough__recorded_prices') }} as recorded
    inner join timeline on recorded.to_day > timeline.last_day
),

traced as (
    select
        {% for name in [
            'stock_id', 'product_id', 'location_id', 'price_zone', 'currency', 'exchange_rate', 'is_listed',
            'listed_full_price', 'is_given', 'is_recorded', 'shown_event_id', 'awaits_own_price', 'listed_compare_at',
            'unrestored_price', 'shows_prior_price', 'has_plain_markdown',
        ] %}
        listed.{{ name }},
        {% endfor %}
        {% for name in ['full_price', 'own_price', 'own_from_day', 'own_to_day'] %}
        case when checked.is_price_replaced then checked.{{ name }} else listed.{{ name }} end as {{ name }},
        {% endfor %}
        coalesce(checked.is_price_replaced, false) as is_price_replaced,
        coalesce(checked.is_held, false) as is_held
    from {{ ref('int_sellthrough__listed_prices') }} as listed
    left join {{ ref('int_sellthrough__checked_products') }} as checked on listed.stock_id = checked.stock_id
)

select
    traced.*,
    last_sold.price as last_sold_price,
    last_sold.seen_day as last_sold_day,
    -- Where the catalogue is silent, a markdown that the latest sale shows is taken to stand.
    case
        when
            not traced.is_given
            and coalesce(recorded.source, 'sales') = 'sales'
            and last_sold.seen_day > timeline.last_day - {{ days_remembered() }}
            and last_sold.price < least(last_sold.full_price, traced.full_price)
            then last_sold.price
    end as inferred_price,
    -- The record gives a lower price than the shop's own. Either may be out of date, so the rules take the lower,
    -- unless it is that of a sale which the catalogue says has ended since.
    case
        when
            recorded.source = 'prices'
            and recorded.price < {{ own_price_on('traced', 'timeline.last_day + 1') }} - 0.005
            and not coalesce(
                {{ is_same_price('recorded.price', 'traced.own_price') }}
                and traced.own_to_day between recorded.listed_day and timeline.last_day,
                false
            )
            then recorded.price
    end as held_price
from traced
cross join timeline
left join last_sold on traced.stock_id = last_sold.stock_id
left join recorded on traced.stock_id = recorded.stock_id
