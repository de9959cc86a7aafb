{# A typed price below this share of the planned one is taken for a slip of the decimal point. #}
{% set least_share = 0.5 %}
{# A product that was off sale has no planned price. This share of its full price stands in. #}
{% set stand_in_share = 0.4 %}

with workbooks as (
    select
        reviews.event_id,
        reviews.file_name,
        count(case when reviews.is_decision then 1 end) as count_decisions,
        max(stamps.event_id is null or stamps.is_past) as is_over,
        max(reviews.plan_stamp != stamps.plan_stamp) as is_older
    from {{ ref('stg_sellthrough__price_reviews') }} as reviews
    left join {{ ref('int_sellthrough__plan_stamps') }} as stamps on reviews.event_id = stamps.event_id
    group by reviews.event_id, reviews.file_name
),

decisions as (
    select reviews.*
    from {{ ref('stg_sellthrough__price_reviews') }} as reviews
    inner join workbooks on reviews.file_name = workbooks.file_name
    where reviews.is_decision and not workbooks.is_older
),

products as (
    select * from {{ ref('stg_sellthrough__products') }}
)

select
    {{ problem('error', 'price_reviews', none, 'null',
        "file_name || ' reviews an older plan of ' || event_id || ': its terms, the products or the sales have '
        || 'changed since. Remove it, build, and review the new prices.xlsx. To keep its ' || count_decisions
        || ' decision(s) for every run, copy them to exclusions and overrides.'", 'null') }}
from workbooks
where is_older and not is_over and count_decisions > 0

union all

select
    {{ problem('warning', 'price_reviews', none, 'null',
        "file_name || ' reviews an older plan of ' || event_id || ', and is not used. Remove it.'", 'null') }}
from workbooks
where is_over or (is_older and count_decisions = 0)

union all

select
    {{ problem('error', 'price_reviews', none, 'null',
        "min(file_name) || ' and ' || max(file_name) || ' both review ' || event_id || '. Keep the later one, '
        || 'which lists the earlier decisions too.'", 'null') }}
from workbooks
where not is_older
group by event_id
having count(*) > 1 and max(count_decisions) > 0

union all

select
    {{ problem('error', 'price_reviews', 'Product', 'decisions.stock_id',
        "'This id is not in products. Put back the one that ' || file_name || ' was written with.'",
        'decisions.source_row') }}
from decisions
left join products on decisions.stock_id = products.stock_id
where products.stock_id is null

union all

select
    {{ problem('error', 'price_reviews', 'New price', 'new_price',
        "'The row is rejected and has a new price too. Empty one of the two in ' || file_name || '.'") }}
from decisions
where is_rejected and new_price is not null

union all

select
    {{ problem('error', 'price_reviews', 'New price', 'new_price',
        "'This is ' || coalesce('under half of the planned ' || planned_price, 'far below the full price')
        || ', and may be mistyped. Correct it in ' || file_name || ', or if it is meant, put it in overrides.'",
        'decisions.source_row') }}
from decisions
inner join products on decisions.stock_id = products.stock_id
where
    decisions.new_price
    < {{ least_share }} * coalesce(decisions.planned_price, {{ stand_in_share }} * products.full_price)

union all

select
    {{ problem('warning', 'price_reviews', 'New price', 'new_price',
        "'The full price only keeps a product out of the event, so the markdown that the shop has made stays. '
        || 'End that in the shop.'", 'decisions.source_row') }}
from decisions
inner join {{ ref('int_sellthrough__plan_stamps') }} as stamps on decisions.plan_stamp = stamps.plan_stamp
inner join {{ ref('int_sellthrough__catalogue_prices') }} as own on decisions.stock_id = own.stock_id
where
    {{ is_same_price('decisions.new_price', 'own.full_price') }}
    and {{ own_price_on('own', day_number('stamps.start_date')) }} < own.full_price

union all

select
    {{ problem('warning', 'price_reviews', none, 'null',
        "decisions.event_id || ' was published without ' || count(*) || ' of these decisions, and the upload files '
        || 'hold the published prices. Run sellthrough publish with --replace, and build again.'", 'null') }}
from decisions
inner join {{ ref('int_sellthrough__plan_stamps') }} as stamps on decisions.plan_stamp = stamps.plan_stamp
inner join {{ ref('int_sellthrough__published_events') }} as runs
    on stamps.event_id = runs.event_id and stamps.start_date = runs.start_date and runs.status = 'upcoming'
inner join products on decisions.stock_id = products.stock_id
left join {{ ref('int_sellthrough__ledger_prices') }} as published
    on runs.run_number = published.run_number and decisions.stock_id = published.stock_id
where
    (decisions.is_rejected and published.price < published.eve_price)
    or not {{ is_same_price('decisions.new_price', 'coalesce(published.price, products.full_price)') }}
group by decisions.event_id
