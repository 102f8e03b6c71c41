<ServerManagerConfiguration>
  <ProxyGroup name="sources">
    <SourceProxy name="IsoIndexReader" class="vtkIsoIndexReader" label="IsoIndex Reader">
      <Documentation short_help="Open an index directory."
                     long_help="Open an index directory without loading its values.">
        Opens a directory that the IsoIndex writer made. The reader loads no values. It shows the
        outline of the data and lists its times, fields and ranges. Apply Indexed Contour, Indexed
        Slice, Indexed Data or Extract Active Cells directly to it. Other filters see only the outline.
        Its second output, Costs, is
        a table of active meta-cells and estimated triangles against the isovalue.
      </Documentation>

      <OutputPort index="0" name="Index"/>
      <OutputPort index="1" name="Costs"/>

      <StringVectorProperty name="FileName" command="SetFileName" number_of_elements="1"
                            animateable="0" panel_visibility="never">
        <FileListDomain name="files"/>
        <Documentation>The index directory.</Documentation>
      </StringVectorProperty>

      <IntVectorProperty name="AssemblyTag" command="GetAssemblyTag" information_only="1"
                         number_of_elements="1" default_values="0">
        <Documentation>Changes when the tree of blocks does. 0 if there are no blocks.</Documentation>
      </IntVectorProperty>

      <StringVectorProperty name="Blocks" command="AddBlock" clean_command="ClearBlocks"
                            repeat_command="1" number_of_elements_per_command="1"
                            number_of_elements="1" default_values="/" animateable="0"
                            panel_widget="data_assembly_editor">
        <DataAssemblyDomain name="data_assembly">
          <RequiredProperties>
            <Property name="AssemblyTag" function="Tag"/>
          </RequiredProperties>
        </DataAssemblyDomain>
        <Documentation>
          The blocks that filters take. The others are not read. Give paths as Extract Block does,
          such as /Root/inlet, or names. An empty list means all.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="AssemblyTag"
                                   value="0" inverse="1"/>
        </Hints>
      </StringVectorProperty>

      <IntVectorProperty name="CacheSize" command="SetCacheSize" number_of_elements="1"
                         default_values="1024" animateable="0">
        <IntRangeDomain name="range" min="0"/>
        <Documentation>
          The memory, in MiB, that keeps meta-cells from one contour to the next. A nearby isovalue
          then reads only the difference. It is taken only as needed, and 0 turns the cache off.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="Prefetch" command="SetPrefetch" number_of_elements="1"
                         default_values="1" animateable="0" panel_visibility="advanced">
        <BooleanDomain name="bool"/>
        <Documentation>
          While time plays, read the next step's meta-cells into the cache as a frame renders.
        </Documentation>
      </IntVectorProperty>

      <StringVectorProperty name="CostFieldNames" command="GetCostFieldNames" information_only="1">
        <StringArrayHelper/>
        <Documentation>The fields that CostField may name.</Documentation>
      </StringVectorProperty>

      <StringVectorProperty name="FieldNames" command="GetFieldNames" information_only="1">
        <StringArrayHelper/>
        <Documentation>The stored fields.</Documentation>
      </StringVectorProperty>

      <StringVectorProperty name="Statistics" command="GetStatistics" information_only="1">
        <StringArrayHelper/>
        <Documentation>The current step's kind of data, cells, points and size, as text.</Documentation>
      </StringVectorProperty>

      <StringVectorProperty name="CostField" command="SetCostField" number_of_elements="1"
                            default_values="" animateable="0">
        <StringListDomain name="list">
          <RequiredProperties>
            <Property name="CostFieldNames" function="ArrayList"/>
          </RequiredProperties>
        </StringListDomain>
        <Documentation>The field that the Costs output is for.</Documentation>
      </StringVectorProperty>

      <DoubleVectorProperty name="TimestepValues" repeatable="1" information_only="1">
        <TimeStepsInformationHelper/>
        <Documentation>The times of the stored steps.</Documentation>
      </DoubleVectorProperty>

      <Property name="Reload" command="Reload" panel_visibility="never">
        <Documentation>Opens the directory again. File, Reload Files calls this.</Documentation>
      </Property>

      <Hints>
        <ReaderFactory extensions="isoindex" file_description="IsoIndex Directory"
                       is_directory="1"/>
        <ReaderFactory filename_patterns="manifest.json" file_description="IsoIndex Manifest"/>
        <ReloadFiles property="Reload"/>
        <!-- ParaView leaves an outline visible when a filter is applied to it. -->
        <RepresentationType view="RenderView" type="Outline"/>
        <View type="None" port="1"/>
      </Hints>
    </SourceProxy>

    <SourceProxy name="ToffReader" class="vtkToffReader" label="Toff Reader">
      <Documentation short_help="Read tetrahedra from a Toff file."
                     long_help="Read tetrahedra with a scalar from Toff files.">
        Reads a text file with the numbers of vertices and tetrahedra, then x, y, z and a scalar for
        each vertex, and then four indices for each tetrahedron. This loads the whole mesh. To index
        one that is larger than memory, use isoindex build.
      </Documentation>

      <StringVectorProperty name="FileNames" command="AddFileName" repeat_command="1"
                            clean_command="RemoveAllFileNames" number_of_elements="0"
                            animateable="0" panel_visibility="never">
        <FileListDomain name="files"/>
        <Documentation>One file, or one for each time step.</Documentation>
      </StringVectorProperty>

      <DoubleVectorProperty name="TimestepValues" repeatable="1" information_only="1">
        <TimeStepsInformationHelper/>
        <Documentation>The files' numbers in the series.</Documentation>
      </DoubleVectorProperty>

      <Hints>
        <ReaderFactory extensions="toff Toff TOFF" file_description="Toff Files"/>
      </Hints>
    </SourceProxy>

    <SourceProxy name="PlacedNiftiReader" label="Placed Nifti Reader" class="vtkFileSeriesReader"
                 si_class="vtkSIMetaReaderProxy" file_name_method="SetFileName">
      <Documentation short_help="Read NIfTI volumes.">
        Reads NIfTI volumes, where their sform or qform puts them. Values are as stored.
      </Documentation>

      <SubProxy>
        <Proxy name="Reader" proxygroup="isoindex_internal" proxyname="Nifti"/>
      </SubProxy>

      <StringVectorProperty name="FileNames" command="AddFileName" repeat_command="1"
                            clean_command="RemoveAllFileNames" number_of_elements="0"
                            animateable="0" panel_visibility="never">
        <FileListDomain name="files"/>
        <Documentation>One file, or one for each time step.</Documentation>
      </StringVectorProperty>

      <DoubleVectorProperty name="TimestepValues" repeatable="1" information_only="1">
        <TimeStepsInformationHelper/>
        <Documentation>The files' numbers in the series.</Documentation>
      </DoubleVectorProperty>

      <Hints>
        <ReaderFactory extensions="nii nii.gz" file_description="NIfTI Files (IsoIndex)"/>
      </Hints>
    </SourceProxy>

    <SourceProxy name="NrrdSeriesReader" label="Nrrd Series Reader" class="vtkFileSeriesReader"
                 si_class="vtkSIMetaReaderProxy" file_name_method="SetFileName">
      <Documentation short_help="Read a series of NRRD files.">
        ParaView's own reader takes one file. isoindex build uses this for several.
      </Documentation>

      <SubProxy>
        <Proxy name="Reader" proxygroup="isoindex_internal" proxyname="Nrrd"/>
      </SubProxy>

      <StringVectorProperty name="FileNames" command="AddFileName" repeat_command="1"
                            clean_command="RemoveAllFileNames" number_of_elements="0"
                            animateable="0" panel_visibility="never">
        <FileListDomain name="files"/>
        <Documentation>One file, or one for each time step.</Documentation>
      </StringVectorProperty>

      <DoubleVectorProperty name="TimestepValues" repeatable="1" information_only="1">
        <TimeStepsInformationHelper/>
        <Documentation>The files' numbers in the series.</Documentation>
      </DoubleVectorProperty>
    </SourceProxy>
  </ProxyGroup>

  <!-- For the isoindex command. -->
  <ProxyGroup name="isoindex_internal">
    <SourceProxy name="Nifti" class="vtkPlacedNiftiReader"/>
    <SourceProxy name="Nrrd" class="vtkNrrdReader"/>
    <Proxy name="CrashNotice" class="vtkIsoIndexCrashNotice">
      <StringVectorProperty name="FileNames" command="AddFileName" clean_command="ClearFileNames"
        repeat_command="1" number_of_elements="0" number_of_elements_per_command="1"/>
    </Proxy>
  </ProxyGroup>
</ServerManagerConfiguration>
