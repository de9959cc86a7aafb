{{ config(materialized=sellthrough.view_if_cheap()) }}

-- The price calendar from today on, for each folder's products and their other sizes and locations. A plan that is
-- not published yet counts in its own folder alone.
with folders as (
    select * from {{ ref('int_sellthrough__export_folders') }}
),

touched as (
    select * from {{ ref('int_sellthrough__export_prices') }}
),

products as (
    select * from {{ ref('int_sellthrough__catalogue') }}
),

items as (
    select distinct
        touched.folder,
        products.item_id
    from touched
    inner join products on touched.stock_id = products.stock_id
),

wanted as (
    select
        folder,
        stock_id
    from touched

    union distinct

    select
        items.folder,
        products.stock_id
    from items
    inner join products on items.item_id = products.item_id
),

standing as (
    select * from {{ ref('int_sellthrough__evidence_ahead') }}
),

evidence as (
    select
        wanted.folder as viewpoint,
        {% for name in [
            'stock_id', 'rule', 'from_day', 'to_day', 'price', 'full_price', 'source', 'event_id', 'start_day',
            'struck_price', 'own_price', 'own_to_day', 'seen_day', 'restored_price', 'since_day',
        ] %}
        standing.{{ name }},
        {% endfor %}
        standing.shows_prior_price
    from wanted
    inner join standing on wanted.stock_id = standing.stock_id

    union all

    select
        folders.folder as viewpoint,
        prices.stock_id,
        'published' as rule,
        folders.start_day as from_day,
        case when prices.is_released then {{ forever() }} else folders.last_price_day end as to_day,
        prices.price,
        prices.full_price,
        'event' as source,
        prices.event_id,
        folders.start_day,
        prices.struck_price,
        prices.own_price,
        prices.own_to_day,
        null as seen_day,
        null as restored_price,
        null as since_day,
        {{ is_eu_rule('events.prior_price_rule') }} as shows_prior_price
    from folders
    inner join {{ ref('int_sellthrough__planned_prices') }} as prices on folders.event_id = prices.event_id
    inner join {{ ref('int_sellthrough__events') }} as events on folders.event_id = events.event_id
    where folders.suffix = '' and folders.run_number is null
),

spans as (
    {{ price_spans('evidence', ['viewpoint', 'stock_id'], ['struck_price']) }}
),

-- Markdowns of the shop's own that follow a run under the EU rule within 30 days.
after_eu_run as (
    select distinct
        spans.viewpoint,
        spans.stock_id,
        spans.from_day
    from spans
    inner join evidence as runs
        on
            spans.viewpoint = runs.viewpoint
            and spans.stock_id = runs.stock_id
            and spans.from_day between runs.from_day and runs.to_day + 30
    where spans.event_id is null and runs.shows_prior_price and runs.price is not null
),

-- A plain markdown is shown as no sale, because 85 after our 70 is a rise and no reduction from 100.
marked as (
    select
        spans.*,
        {% for name in ['product_id', 'location_id', 'price_zone', 'currency', 'listed_compare_at'] %}
        catalogue.{{ name }},
        {% endfor %}
        folders.today,
        catalogue.listed_full_price,
        catalogue.shown_event_id is not null or catalogue.is_price_replaced as is_not_as_listed,
        spans.upload_price < spans.full_price and coalesce(
            after_eu_run.stock_id is not null
            -- The shelf still has the price of such a run that is over or withdrawn, or the plain markdown after it.
            or catalogue.shows_prior_price and case
                when spans.event_id is not null
                    then spans.from_day < folders.today and unrestored.price < spans.upload_price
                when {{ is_same_price('spans.upload_price', 'catalogue.own_price') }}
                    then
                        spans.from_day <= folders.today
                        and least(unrestored.price, catalogue.listed_full_price) <= spans.upload_price
            end,
            false
        ) as is_plain,
        -- A markdown that the shop has since taken from such a lowered regular price stays struck from that price.
        case
            when catalogue.shows_prior_price and spans.event_id is null and spans.from_day <= folders.today
                then case when catalogue.own_price < catalogue.listed_full_price then catalogue.listed_full_price end
        end as listed_struck_price
    from spans
    inner join folders on spans.viewpoint = folders.folder
    inner join {{ ref('int_sellthrough__catalogue_prices') }} as catalogue on spans.stock_id = catalogue.stock_id
    left join standing as unrestored on spans.stock_id = unrestored.stock_id and unrestored.rule = 'unrestored'
    left join after_eu_run
        on
            spans.viewpoint = after_eu_run.viewpoint
            and spans.stock_id = after_eu_run.stock_id
            and spans.from_day = after_eu_run.from_day
),

-- A plain markdown is a regular price, which no shop starts or ends by itself.
dated as (
    select
        *,
        case
            when
                event_id is null
                and (is_plain or lag(is_plain) over days)
                and upload_price != lag(upload_price) over days
                then from_day
        end as import_day
    from marked
    window days as (partition by viewpoint, stock_id order by from_day)
)

select
    viewpoint as folder,
    stock_id,
    product_id,
    location_id,
    price_zone,
    currency,
    {{ date_of_day('from_day') }} as from_date,
    {{ end_date('to_day') }} as to_date,
    {{ end_date('uncut_to_day') }} as uncut_to_date,
    upload_price as price,
    case when is_plain then upload_price else least(coalesce(struck_price, full_price), listed_struck_price) end
        as struck_price,
    full_price,
    source,
    event_id,
    is_plain,
    {{ date_of_day('import_day') }} as import_date,
    is_not_as_listed,
    listed_full_price,
    listed_compare_at
from dated
where to_day >= today
