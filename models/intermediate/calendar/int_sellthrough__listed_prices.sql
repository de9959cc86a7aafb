{% set place = ['product_id', 'location_id', 'price_zone', 'currency', 'exchange_rate'] %}

-- The shop's own prices today. A catalogue that was exported during an event shows that event's, so those are
-- recognised in the ledger and traced back to what they replaced.
with timeline as (
    select * from {{ ref('int_sellthrough__timeline') }}
),

ledger as (
    select * from {{ ref('int_sellthrough__ledger_prices') }}
    where price is not null
),

sold as (
    select * from {{ ref('int_sellthrough__sold_prices') }}
),

last_sold as (
    select * from sold
    where to_day = {{ forever() }}
),

recorded as (
    select recorded.*
    from {{ ref('int_sellthrough__recorded_prices') }} as recorded
    inner join timeline on recorded.to_day > timeline.last_day
),

-- WooCommerce keeps the price and dates of a sale that has ended, and that sale is no markdown. It is kept only as
-- evidence of past days: where the record still gives its price, or the product has never sold.
products as (
    select
        products.*,
        products.sale_price > 0
        and products.sale_price < products.full_price
        and products.sale_price <= coalesce(products.current_price, products.sale_price)
        and (
            coalesce({{ day_number('products.sale_end_date') }} >= timeline.last_day, true)
            or {{ is_same_price('recorded.price', 'products.sale_price') }}
            or last_sold.stock_id is null
        ) as has_sale,
        products.current_price is not null or count(products.sale_price) over () > 0 as is_given
    from {{ ref('stg_sellthrough__products') }} as products
    cross join timeline
    left join recorded on products.stock_id = recorded.stock_id
    left join last_sold on products.stock_id = last_sold.stock_id
),

-- Where the catalogue is silent, the shop's record of its prices speaks for it.
listed as (
    select
        products.stock_id,
        {% for name in place %}
        products.{{ name }},
        {% endfor %}
        products.full_price,
        products.is_given,
        products.current_price is not null as has_current_price,
        recorded.own_price is not null as is_recorded,
        case
            when products.has_sale then products.sale_price
            else coalesce(recorded.own_price, nullif(products.current_price, products.full_price))
        end as own_price,
        case when products.has_sale then {{ day_number('products.sale_start_date') }} end as own_from_day,
        case when products.has_sale then {{ day_number('products.sale_end_date') }} else recorded.own_to_day end
            as own_to_day
    from products
    left join recorded
        on
            products.stock_id = recorded.stock_id
            and not products.is_given
            and products.full_price > recorded.own_price
),

lookalikes as (
    select
        ledger.*,
        case when ledger.is_standing then ledger.to_day else ledger.start_day end as last_live_day,
        listed.full_price as listed_full_price,
        listed.own_price as listed_own_price,
        not {{ is_same_price('listed.full_price', 'ledger.full_price') }}
        and (
            {{ is_same_price('listed.full_price', 'ledger.struck_price') }}
            or {{ is_same_price('listed.full_price', 'ledger.price') }}
        ) as is_full_price_alike,
        -- Under the EU rule, a restore file makes the shop's own markdown the regular price until that markdown ends.
        ledger.shows_prior_price
        and ledger.own_price < ledger.full_price
        and {{ is_same_price('listed.full_price', 'ledger.own_price') }}
        and coalesce(ledger.own_to_day >= ledger.last_day - 28, true) as shows_plain_markdown,
        not listed.is_recorded
        and coalesce({{ is_same_price('listed.own_price', 'ledger.price') }}, false) as is_price_alike,
        -- Our sale has ended in WooCommerce's one slot. The shop's own sale is missing until the restore file is in.
        (
            listed.own_price is null
            or (listed.own_to_day <= ledger.last_day and {{ is_same_price('listed.own_price', 'ledger.price') }})
        )
        and ledger.own_price is not null
        and ledger.listed_price is null
        and ledger.has_started
        and ledger.to_day < {{ forever() }}
        -- Under the EU rule, a sale that starts within 30 days of ours cannot be imported before its first day.
        and case
            when ledger.shows_prior_price and ledger.own_from_day - ledger.to_day between 1 and 30
                then ledger.own_from_day - 1
            else ledger.to_day
        end >= ledger.last_day - case when listed.has_current_price then 0 else 6 end as is_slot_emptied
    from listed
    inner join ledger on listed.stock_id = ledger.stock_id
),

sold_since as (
    select
        lookalikes.stock_id,
        lookalikes.run_number,
        max(sold.price) as highest_price,
        max_by(sold.price, sold.from_day) as latest_price
    from lookalikes
    inner join sold
        on lookalikes.stock_id = sold.stock_id and lookalikes.last_live_day < sold.seen_day
    where lookalikes.is_full_price_alike or lookalikes.is_price_alike
    group by lookalikes.stock_id, lookalikes.run_number
),

-- If the product has since sold for more, the shop has chosen this price by itself: provided that it has sold at it
-- again, or that the event is too long ago for the catalogue to date from then.
judged as (
    select
        lookalikes.*,
        {% for name, price in [('full_price', 'lookalikes.listed_full_price'), ('price', 'lookalikes.price')] %}
        {% if name == 'full_price' %}coalesce(lookalikes.shows_plain_markdown, false) or{% endif %}
        lookalikes.is_{{ name }}_alike and not coalesce(
            {{ is_clearly_above('sold_since.highest_price', price) }}
            and (
                not {{ is_clearly_above('sold_since.latest_price', price) }}
                or lookalikes.last_live_day < lookalikes.last_day - 28
            ),
            false
        ) as shows_{{ name }},
        {% endfor %}
        lookalikes.is_slot_emptied and lookalikes.to_day <= lookalikes.last_day as awaits_own_price
    from lookalikes
    left join sold_since
        on lookalikes.stock_id = sold_since.stock_id and lookalikes.run_number = sold_since.run_number
),

ranked as (
    select
        *,
        max_by(case when shows_full_price then full_price end, case when shows_full_price then run_number end)
            over (partition by stock_id) as real_full_price,
        max(shows_plain_markdown and listed_own_price is null) over (partition by stock_id) as has_plain_markdown,
        row_number() over (partition by stock_id order by run_number desc) as recency
    from judged
    where shows_full_price or shows_price or is_slot_emptied
),

shown as (
    select
        *,
        shows_price or listed_own_price is null as hides_own_price,
        coalesce(listed_own_price, listed_full_price) as shelf_price
    from ranked
    where recency = 1
),

gone as (
    select
        ledger.*,
        row_number() over (partition by ledger.stock_id order by ledger.run_number desc) as recency
    from ledger
    left join listed on ledger.stock_id = listed.stock_id
    where listed.stock_id is null
),

traced as (
    select
        listed.stock_id,
        {% for name in place %}
        listed.{{ name }},
        {% endfor %}
        true as is_listed,
        coalesce(shown.real_full_price, listed.full_price) as full_price,
        listed.full_price as listed_full_price,
        {% for name in ['own_price', 'own_from_day', 'own_to_day'] %}
        case when shown.hides_own_price then shown.{{ name }} else listed.{{ name }} end as {{ name }},
        {% endfor %}
        listed.is_given or shown.stock_id is not null as is_given,
        listed.is_recorded,
        shown.event_id as shown_event_id,
        shown.shows_prior_price,
        shown.has_plain_markdown,
        shown.awaits_own_price,
        shown.listed_compare_at,
        -- The event is over or cancelled, and nothing says that its restore file has been imported.
        case
            when
                (shown.shows_price or shown.shows_full_price)
                and shown.hides_own_price
                and (shown.start_day <= timeline.last_day or listed.own_from_day is null)
                and (shown.to_day < timeline.last_day or not shown.is_standing)
                and timeline.last_day + 1
                between coalesce(listed.own_from_day, 0) and coalesce(listed.own_to_day, {{ forever() }})
                then shown.shelf_price
        end as unrestored_price
    from listed
    cross join timeline
    left join shown on listed.stock_id = shown.stock_id

    union all

    select
        stock_id,
        {{ place | join(', ') }},
        false as is_listed,
        full_price,
        full_price as listed_full_price,
        own_price,
        own_from_day,
        own_to_day,
        true as is_given,
        false as is_recorded,
        event_id as shown_event_id,
        shows_prior_price,
        false as has_plain_markdown,
        false as awaits_own_price,
        listed_compare_at,
        null as unrestored_price
    from gone
    where recency = 1
)

select * from traced
