{#- condition, column, what follows. Each kind is one warning with a count. #}
{% set kinds = [
    ('unrestored_price < coalesce(own_price, full_price)', 'current_price',
        "'still show a price of ' || event_id || ', which is over. Import its restore file, and export them again.'"),
    ('awaits_own_price', 'current_price',
        "'had a markdown before ' || event_id || ' and show none now. Its restore file brings that back.'"),
    ('is_rise', 'current_price',
        "'will cost less on the eve of ' || event_id || ' than it has published. Publish it again with --replace.'"),
    ('has_own_sale_inside', 'sale_price',
        "'have a sale scheduled during ' || event_id || '. Its upload files overwrite that.'"),
    ('listed_full_price != full_price', 'full_price',
        "'show a price of ' || event_id || ' as their full price. The one from before the event is used. '
        || 'To lower a full price for good, choose one that no event has shown.'"),
    ('has_newer_markdown', 'current_price',
        "'have a markdown that is newer than ' || event_id || '. Under the EU rule its restore file makes that '
        || 'markdown their regular price. Publish it again with --replace, so that their full price is remembered.'"),
    ("is_undercut", 'current_price',
        "'cost less than ' || event_id || ' has published. The upload files keep the lower price.'"),
    ("is_overcharged", 'current_price',
        "'cost more than ' || event_id || ' has published, and it has started. The published price is taken to hold: '
        || 'import its files, export the catalogue again, or end it with sellthrough withdraw.'"),
] %}

with steps as (
    select
        *,
        lag(price) over (partition by stock_id order by from_day) as price_before
    from {{ ref('int_sellthrough__price_spans') }}
    where stock_id in (select published.stock_id from {{ ref('int_sellthrough__published_prices') }} as published)
),

spans as (
    select
        spans.stock_id,
        max(runs.no_price_rises and spans.price > spans.price_before + 1e-6) as is_rise,
        max(prices.own_from_day between spans.from_day + 1 and spans.to_day) as has_own_sale_inside,
        max(spans.event_id) as event_id,
        max(spans.source in ('catalogue', 'prices')) as is_undercut,
        min(case when spans.from_day <= timeline.last_day then spans.price end) as live_price
    from steps as spans
    inner join {{ ref('int_sellthrough__timeline') }} as timeline on spans.to_day > timeline.last_day
    inner join {{ ref('int_sellthrough__catalogue_prices') }} as prices on spans.stock_id = prices.stock_id
    left join {{ ref('int_sellthrough__published_events') }} as runs
        on spans.event_id = runs.event_id and spans.from_day = runs.start_day and runs.status = 'upcoming'
    where spans.event_id is not null
    group by spans.stock_id
),

newer_markdowns as (
    select published.stock_id
    from {{ ref('int_sellthrough__published_prices') }} as published
    inner join {{ ref('int_sellthrough__timeline') }} as timeline on published.to_day > timeline.last_day
    inner join {{ ref('int_sellthrough__catalogue_prices') }} as prices on published.stock_id = prices.stock_id
    where
        published.shows_prior_price
        and published.price < prices.own_price
        and published.to_day < coalesce(prices.own_to_day, {{ forever() }})
        and prices.own_price < prices.full_price
    group by published.stock_id
    having not max(coalesce({{ is_same_price('published.own_price', 'prices.own_price') }}, false))
),

products as (
    select
        prices.*,
        products.source_row,
        case
            when prices.has_plain_markdown and prices.own_price > spans.live_price then spans.event_id
            else coalesce(prices.shown_event_id, spans.event_id)
        end as event_id,
        spans.is_undercut,
        spans.is_rise,
        spans.has_own_sale_inside,
        newer_markdowns.stock_id is not null as has_newer_markdown,
        prices.is_given
        and (prices.shown_event_id is null or prices.has_plain_markdown)
        and coalesce(prices.own_price, prices.full_price) > spans.live_price as is_overcharged
    from {{ ref('int_sellthrough__catalogue_prices') }} as prices
    inner join {{ ref('stg_sellthrough__products') }} as products on prices.stock_id = products.stock_id
    left join spans on prices.stock_id = spans.stock_id
    left join newer_markdowns on prices.stock_id = newer_markdowns.stock_id
    where not prices.is_price_replaced
)

{% for condition, column, words in kinds %}
select
    {{ problem('warning', 'products', column, 'null',
        "count(*) || ' product(s), such as ' || min_by(stock_id, source_row) || ', ' || " ~ words,
        'min(source_row)') }}
from products
where {{ condition }}
group by event_id
{% if not loop.last %}

union all
{% endif %}
{% endfor %}
