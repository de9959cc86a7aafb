select
    weeks.week as train_end,
    models.settings,
    models.fingerprint,
    models.note
from {{ ref('sellthrough__demand_models') }} as models
left join {{ ref('int_sellthrough__weeks') }} as weeks on models.train_end = weeks.week_number
where models.fold = 0
