-- What sales may give as a product's full price while an event of ours is live, and what the full price really was.
-- Under the EU rule, the shop's own markdown stands in for the full price after the event too.
with shown as (
    {% for name in ['price', 'struck_price', 'own_price'] %}
    select
        stock_id,
        {{ name }} as shown_price,
        full_price,
        start_day,
        {{ 'coalesce(own_to_day, ' ~ forever() ~ ')' if name == 'own_price' else 'known_to_day' }} as to_day,
        run_number
    from {{ ref('int_sellthrough__ledger_prices') }}
    where
        is_charged and {{ name }} < full_price
        {% if name == 'own_price' %}and shows_prior_price{% endif %}
    {% if not loop.last %}
    union all
    {% endif %}
    {% endfor %}
)

-- A week that an event starts in is dated up to six days before it.
select
    stock_id,
    shown_price,
    max_by(full_price, run_number) as full_price,
    min(start_day) - 6 as from_day,
    max(to_day) as to_day
from shown
group by stock_id, shown_price
