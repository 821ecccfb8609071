select distinct
    files.dataset_id,
    datasets.population,
    files.input,
    files.file,
    files.size_bytes,
    files.sha256
from {{ source('study', 'files') }} as files
inner join {{ ref('int_datasets') }} as datasets on files.dataset_id = datasets.dataset_id
